"""The three kinds of compiled function. In checked mode each stays the Python that it is.

- `kernel` and its variants: called by other compiled code, and compiled into each caller.
- `entry` and `entry_without_gil`: called from Python.
- `Routine`: called through a pointer, so that neither side recompiles for the other.

An entry or a routine is compiled on first use, for the types in its annotations.
"""

import dis
import operator
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, Generic, TypeVar, cast, get_origin, get_type_hints

import numba
import numpy as np
from numba.core.errors import NumbaError
from numba.extending import overload, register_jitable

from globopt.native.arrays import Array, ArrayKind
from globopt.native.cache import cache_for
from globopt.native.callables import MachineFunction
from globopt.native.fields import is_struct
from globopt.native.lowering import numba_type
from globopt.native.mode import IS_CHECKED

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

# Division follows IEEE rules and raises nothing: an exception cannot cross a function pointer.
_OPTIONS = {"error_model": "numpy"}
_RAISE = dis.opmap["RAISE_VARARGS"]


def kernel(function: Function) -> Function:
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(_without_raise(function)))


def shared_kernel(function: Function) -> Function:
    """Inlined only where LLVM sees fit: for one that is large, or called from many places."""
    return cast(Function, register_jitable(**_OPTIONS)(_without_raise(function)))


def summing_kernel(function: Function) -> Function:
    """Free to reorder sums and to fuse products into them, so that its loops are vectorised."""
    options = {"fastmath": {"reassoc", "contract"}, **_OPTIONS}
    return cast(Function, register_jitable(**options)(_without_raise(function)))


def check(condition: bool, message: str) -> None:
    """A kernel's `assert`. It holds in checked mode, and compiled it does nothing."""
    if not condition:
        raise AssertionError(message)


overload(check, inline="always")(lambda condition, message: lambda condition, message: None)


class Entry(Generic[Result]):
    """It takes numbers, structs and NumPy arrays, and refuses any of the wrong type."""

    def __init__(self, function: Callable[..., Result], *, releases_the_gil: bool) -> None:
        self._function, self._releases_the_gil = function, releases_the_gil
        self.__doc__ = function.__doc__

    def __call__(self, *arguments: Any) -> Result:
        if len(arguments) != len(self._converters):
            raise TypeError(f"{self._function.__name__} takes {len(self._converters)} arguments.")
        return self._code(*map(operator.call, self._converters, arguments))

    def bound(self, state: Any, *, trusts_arrays: bool = False) -> Callable[..., Result]:
        """Compile it, and give it its struct, for many quick calls.

        Arrays are checked on each call, unless the caller has just made them and vouches for them.
        """
        if IS_CHECKED or (self._takes_arrays and not trusts_arrays):
            self.compile()
            return partial(self, state)
        call = partial(self._code, self._converters[0](state))
        vars(call)["state"] = state  # compiled code has only its address
        return call

    def compile(self) -> None:
        _ = self._code

    @cached_property
    def _code(self) -> Callable[..., Result]:
        if IS_CHECKED:
            return partial(_without_float_warnings, self._function)
        *parameters, result = map(numba_type, _signature(self._function))
        options = {"nogil": self._releases_the_gil, "no_cfunc_wrapper": True, **_OPTIONS}
        with cache_for(self._function) as cache:
            self._dispatcher = numba.njit(cache=cache, **options)(self._function)
            return cast(Callable[..., Result], self._dispatcher.compile(result(*parameters)))

    @cached_property
    def _takes_arrays(self) -> bool:
        return any(get_origin(hint) is Array for hint in _signature(self._function))

    @cached_property
    def _converters(self) -> list[Callable[[Any], Any]]:
        hints = get_type_hints(self._function)
        return [_converter(hint, name) for name, hint in hints.items() if name != "return"]


def entry(function: Callable[..., Result]) -> Entry[Result]:
    return Entry(function, releases_the_gil=False)


def entry_without_gil(function: Callable[..., Result]) -> Entry[Result]:
    return Entry(function, releases_the_gil=True)


class Routine(MachineFunction):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self.signature = _without_raise(function), _signature(function)
        self.__module__, self.__doc__ = function.__module__, function.__doc__

    @cached_property
    def address(self) -> int:
        *parameters, result = map(numba_type, self.signature)
        with cache_for(self._function) as cache:
            compile_it = numba.cfunc(result(*parameters), cache=cache, **_OPTIONS)
            try:
                self._machine_code = compile_it(self._function)
            except NumbaError as error:
                raise TypeError(
                    f"Numba cannot compile {self}. GLOBOPT_CHECKED=1 may give a plainer message "
                    f"than its own:\n{error}"
                ) from None
        return int(self._machine_code.address)

    def compile(self) -> None:
        _ = IS_CHECKED or self.address

    def __call__(self, state: Any, *arguments: Any) -> Any:
        return self._function(state, *arguments)

    def __repr__(self) -> str:
        return f"{self.__module__}.{self._function.__name__}"

    def __reduce__(self) -> str:
        # Pickled by name: an address means nothing in another process.
        return self._function.__name__


def _without_raise(function: Function) -> Function:
    """An exception cannot cross a function pointer: Numba would print it and go on."""
    if _RAISE in function.__code__.co_code[::2]:
        raise TypeError(
            f"Compiled code cannot raise or assert, as {function.__name__} does: "
            "use check(condition, message) from globopt.native.compiler."
        )
    return function


def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = get_type_hints(function)
    if len(hints) != function.__code__.co_argcount + 1:
        raise TypeError(f"{function.__name__} needs a type for each parameter, and for its result.")
    return tuple(hints.values())


def _converter(annotation: Any, name: str) -> Callable[[Any], Any]:
    if get_origin(annotation) is Array:
        kind = ArrayKind.of(annotation)
        if IS_CHECKED:
            return lambda given: Array(kind.checked(given, name), kind.element)
        return lambda given: kind.checked(given, name)
    if not is_struct(annotation):
        return np.float64 if annotation is float else lambda given: given

    def struct(given: Any) -> Any:
        if not isinstance(given, annotation):
            raise TypeError(
                f"{name} must be a {annotation.__name__}, not a {type(given).__name__}."
            )
        return given if IS_CHECKED else given.address

    return struct


def _without_float_warnings(function: Callable[..., Result], *arguments: Any) -> Result:
    with np.errstate(all="ignore"):
        return function(*arguments)
