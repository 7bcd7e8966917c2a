"""What an object is made of, in the same terms in every process, so that it can be hashed."""

import copyreg
import hashlib
import inspect
import pickle
import random
import sys
import threading
from collections.abc import Iterator
from enum import Enum
from functools import cached_property, reduce
from pathlib import Path
from types import CellType, CodeType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from globopt.native.compiler import Entry, Routine
from globopt.runner.bytecode import program_of
from globopt.tracebacks import is_the_users

_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# These are their libraries' state, though SciPy's distributions and imported names hold them.
_SHARED_GENERATORS = (vars(np.random.mtrand)["_rand"], vars(random)["_inst"])
_IMMUTABLE_TYPE = 1 << 8
# What Python, pickle and pydantic note in a class. A model's fields are among a run's settings.
_BOOKKEEPING = (
    *("__doc__", "__module__", "__dict__", "__weakref__", "__firstlineno__", "__slotnames__"),
    "__classdictcell__",
    *("__annotat", "__abstractmethods__", "_abc_", "__signature__", "__pydantic_", "model_fields"),
)


def is_users_module(name: str) -> bool:
    """As against Python's own, an installed library's and globopt's."""
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return True
    file = getattr(module, "__file__", None)
    places = [file] if file else list(getattr(module, "__path__", []))
    if not places:  # built into Python or into an extension, or else made at run time
        top = name.partition(".")[0]
        return is_users_module(top) if top != name else top not in sys.builtin_module_names
    return any(is_the_users(Path(place)) for place in places)


def library_name(code: Any) -> str | None:
    """The name under which a library exports this function or class, if one does."""
    module, name = str(code.__module__), code.__qualname__
    if isinstance(code, type) and code.__flags__ & _IMMUTABLE_TYPE:
        return f"{module}:{name}"
    found = reduce(
        lambda at, part: getattr(at, part, None), name.split("."), sys.modules.get(module)
    )
    return f"{module}:{name}" if found is code and not is_users_module(module) else None


def contents_of(thing: Any) -> Any:
    """Of anything but a function or a plain container. It raises if there is no telling."""
    if isinstance(thing, CodeType):
        return program_of(thing)
    if isinstance(thing, ModuleType):
        return thing.__name__
    if isinstance(thing, type):
        return library_name(thing) or _of_a_class(thing)
    if isinstance(thing, CellType):
        try:
            return [thing.cell_contents]
        except ValueError:  # not yet assigned
            return []
    if isinstance(thing, Enum):
        return thing.name, thing.value
    if isinstance(thing, MappingProxyType):
        return dict(thing)
    if type(thing) is np.ndarray and not thing.dtype.hasobject:
        return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).hexdigest()
    if isinstance(thing, _LOCKS) or any(thing is each for each in _SHARED_GENERATORS):
        return None
    return _within_a_wrapper(thing) or _as_pickled(thing)


def _of_a_class(kind: type) -> Any:
    members = {name: it for name, it in vars(kind).items() if not name.startswith(_BOOKKEEPING)}
    return kind.__name__, kind.__bases__, members, repr(inspect.get_annotations(kind))


def _within_a_wrapper(thing: Any) -> Any:
    """The code in those that pickle refuses, or takes by name, or takes with compiled code."""
    if isinstance(thing, staticmethod | classmethod):
        return [thing.__func__]
    if isinstance(thing, property):
        return thing.fget, thing.fset, thing.fdel
    if isinstance(thing, cached_property):
        return [thing.func]
    if isinstance(thing, Routine | Entry):
        function = vars(thing)["_function"]
        return function, inspect.get_annotations(function)
    if type(thing).__module__.startswith("numba.") and hasattr(thing, "__wrapped__"):
        declared = [] if getattr(thing, "_can_compile", True) else thing.signatures
        return thing.__wrapped__, getattr(thing, "targetoptions", None), repr(declared)
    return None


def _as_pickled(thing: Any) -> Any:
    reducer = copyreg.dispatch_table.get(type(thing))
    recipe: Any = reducer(thing) if reducer else thing.__reduce_ex__(4)
    if not isinstance(recipe, str):
        make, arguments, *rest = recipe
        return make, arguments, [list(it) if isinstance(it, Iterator) else it for it in rest]
    if hasattr(thing, "__wrapped__"):  # as by functools.cache
        return [thing.__wrapped__]
    return pickle.dumps(thing, 4)  # it refuses a name that does not lead back to the object
