"""Functions that compiled code calls through a pointer, so that neither side is compiled anew."""

from abc import ABC, abstractmethod
from typing import Any


class MachineFunction(ABC):
    """A C function whose first argument is a `Struct`. Python can call it too."""

    signature: tuple[Any, ...]
    """The annotations of its parameters, and then of its result."""

    @property
    @abstractmethod
    def address(self) -> int: ...

    @abstractmethod
    def __call__(self, state: Any, *arguments: Any) -> Any: ...

    def bound(self, state: Any) -> "Bound":
        """With its first argument given: what a `Callable` field of a `Struct` takes."""
        if not isinstance(state, self.signature[0]):
            raise TypeError(f"{self} takes a {self.signature[0]}, not a {type(state)}.")
        return Bound(self, state)


class Bound:
    def __init__(self, code: MachineFunction, state: Any) -> None:
        self.code, self.state = code, state

    def __call__(self, *arguments: Any) -> Any:
        return self.code(self.state, *arguments)

    def __repr__(self) -> str:
        return repr(self.code)
