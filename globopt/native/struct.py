"""State that Python and compiled code share: a class whose annotations lay out its memory."""

from functools import partial
from typing import Any, ClassVar, Self, get_origin, get_type_hints

import numpy as np

from globopt.native.fields import Field, NumberField, field_for
from globopt.native.memory import aligned_bytes

_WORD_BYTES = 8


class Struct:
    """Its fields start at zero, or empty. Kernels read and write them as attributes.

    A field is an `int`, `float`, `bool`, `IntEnum` or `Atomic`; an `Array`; another `Struct`, or a
    `Sequence` of them; or a `Callable`, which takes `routine.bound(state)`. The last four are
    references, and the struct keeps what they refer to alive.
    """

    layout: ClassVar[dict[str, Field]] = {}
    nbytes: ClassVar[int] = 0
    _places_of_numbers: ClassVar[dict[str, int]] = {}
    _required: ClassVar[list[str]] = []

    def __init_subclass__(cls) -> None:
        cls.layout, place = {}, 0
        for name, annotation in get_type_hints(cls).items():
            if get_origin(annotation) is ClassVar:
                continue
            if name in ("address", "dtype") or hasattr(Struct, name):
                raise TypeError(f"{cls.__name__} cannot have a field named {name}.")
            field = cls.layout[name] = field_for(annotation, f"{cls.__name__}.{name}", place)
            setattr(cls, name, property(field.get))
            place += field.words
        cls.nbytes = place * _WORD_BYTES
        cls._required = [name for name, field in cls.layout.items() if field.is_required]
        numbers = {n: field for n, field in cls.layout.items() if isinstance(field, NumberField)}
        cls._places_of_numbers = {name: field.place for name, field in numbers.items()}

    def __init__(self, **fields: Any) -> None:
        memory, vars(self)["address"] = aligned_bytes(self.nbytes or _WORD_BYTES)
        self._use(memory)
        for name, value in fields.items():
            self._set(name, value)

    def check_references(self) -> None:
        """Raise `AttributeError` for a struct or a callable that is unset, here or further down."""
        for name in self._required:
            if isinstance(referent := getattr(self, name), Struct):
                referent.check_references()

    def clear(self, *numbers: str) -> None:
        """Set these fields to zero: several times quicker from Python than assigning each."""
        words, places = vars(self)["_integers"], self._places_of_numbers
        for name in numbers:
            words[places[name]] = 0

    def _use(self, memory: memoryview) -> None:
        # Memoryviews reach a word several times quicker than NumPy does.
        vars(self).update(_integers=memory.cast("q"), _floats=memory.cast("d"), _referents={})

    def _set(self, name: str, value: Any) -> None:
        if name not in self.layout:
            raise AttributeError(f"{type(self).__name__} has no field {name}.")
        self.layout[name].set(self, value)

    def __repr__(self) -> str:
        fields = (f"{name}={getattr(self, name, None)!r}" for name in self.layout)
        return f"{type(self).__name__}({', '.join(fields)})"

    def __reduce__(self) -> tuple[Any, ...]:
        # An address means nothing in another process.
        values = {name: getattr(self, name) for name in self.layout if hasattr(self, name)}
        plain = {name: getattr(value, "numpy", value) for name, value in values.items()}
        return partial(type(self), **plain), ()


# Set here, since mypy would take a class with this method to have every attribute.
Struct.__setattr__ = Struct._set  # type: ignore[method-assign, assignment]


class Row(Struct):
    """A `Struct` of numbers alone, which can be the element of an `Array`.

    `np.zeros(count, TheRow.dtype)` makes such an array.
    """

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        columns = []
        for name, field in cls.layout.items():
            if not isinstance(field, NumberField):
                raise TypeError(f"{field.name} must be a number, since it is in a Row.")
            columns.append((name, field.dtype))
        cls.dtype = np.dtype(columns)

    @classmethod
    def viewing(cls, array: np.ndarray, index: int | tuple[int, ...]) -> Self:
        row = cls.__new__(cls)
        element = array[(*index, None) if isinstance(index, tuple) else (index, None)]
        row._use(element.view(np.uint8).data)
        return row

    def as_element(self) -> np.ndarray:
        return np.frombuffer(vars(self)["_integers"], self.dtype).reshape(())
