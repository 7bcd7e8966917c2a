"""Hashes of a solver or of problems that are given as objects, and of all that they refer to.

A notebook's cells are no file, and a file may have been edited since it was imported. So this
reads the objects themselves: functions, classes, closures, and the globals that they name.
"""

import hashlib
import secrets
import sys
from collections import defaultdict
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from globopt.fingerprint import code_hash, imported_files, short_hash
from globopt.revisions import USER_MODULE, Revision
from globopt.runner.bytecode import globals_read_by, modules_imported_by, names_in
from globopt.runner.contents import contents_of, is_users_module, library_name
from globopt.settings import path_of
from globopt.store.revision_changes import DEFINITION
from globopt.tracebacks import is_the_users

_PLAIN = {type(None), bool, int, float, complex, str, bytes, type(...), type(NotImplemented)}
# With these, code can reach a global without naming it.
_LOOK_UP_BY_TEXT = {"eval", "exec", "globals"}


class Definitions:
    """Each global has a hash of its own, so that a sweep can say which has changed."""

    def __init__(self) -> None:
        self.unreadable: list[str] = []
        """What could not be read, in words. The hashes are then new each time."""
        self._hashes: dict[str, list[str]] = defaultdict(list)
        self._modules: set[str] = set()
        self._pending: list[tuple[str, Any]] = []
        self._named: set[tuple[int, str]] = set()
        self._seen: dict[int, tuple[Any, str]] = {}
        """By id, with the object, so that no other takes the id."""
        self._label, self._is_strict, self._depth = "", True, 0

    def add(self, label: str, thing: Any, *, is_strict: bool = True) -> None:
        """Unless it `is_strict`, what cannot be read is taken to follow from the rest."""
        self._is_strict = is_strict
        if callable(thing):
            self._modules.add(path_of(thing).partition(":")[0])
        self._pending.append((label, thing))
        while self._pending:
            self._label, thing = self._pending.pop()
            self._hashes[self._label].append(self._hash(thing))

    def revisions(self, group: str) -> list[Revision]:
        """With the files too, since worker processes import those."""
        modules = [name for name in self._modules if _has_a_file_of_its_own(name)]
        files = imported_files(modules)
        return [
            *(
                Revision(f"{group} {DEFINITION}{label}", short_hash(" ".join(hashes).encode()))
                for label, hashes in sorted(self._hashes.items())
            ),
            *(Revision(USER_MODULE + name, code_hash(files[name])) for name in sorted(files)),
        ]

    def _hash(self, thing: Any) -> str:
        if type(thing) in _PLAIN:
            return hex(thing) if type(thing) is int else ascii(thing)
        if id(thing) not in self._seen:
            self._depth += 1
            self._seen[id(thing)] = thing, f"cycle to depth {self._depth}"
            try:
                text = " ".join(self._hashes_within(thing))
            except Exception:  # a user's object may raise anything
                text = self._give_up(f"a {type(thing).__name__}")
            self._depth -= 1
            self._seen[id(thing)] = thing, hashlib.sha256(text.encode()).hexdigest()
        return self._seen[id(thing)][1]

    def _hashes_within(self, thing: Any) -> list[str]:
        kind = type(thing)
        if kind in (list, tuple):
            return [kind.__name__, *map(self._hash, thing)]
        if kind in (set, frozenset):
            return [kind.__name__, *sorted(map(self._hash, thing))]
        if kind is dict:
            return [kind.__name__, *(self._hash(each) for item in thing.items() for each in item)]
        if kind is FunctionType:
            return [kind.__name__, self._hash(library_name(thing) or self._of_a_function(thing))]
        if isinstance(thing, ModuleType):
            self._note_module(thing.__name__)
        elif isinstance(module := getattr(thing, "__module__", None), str):
            self._note_module(module)
        return ["" if kind is type else self._hash(kind), self._hash(contents_of(thing))]

    def _of_a_function(self, function: FunctionType) -> Any:
        code, namespace = function.__code__, function.__globals__
        held: list[Any] = [
            function.__defaults__,
            function.__kwdefaults__,
            function.__closure__,
            vars(function),
        ]
        module = str(namespace.get("__name__"))
        if not is_users_module(module):  # a library's decorator has made it
            return module, code.co_qualname, held
        self._note_module(module)
        for name in globals_read_by(code):
            if name in namespace:
                self._note_global(namespace, name, names_in(code))
            elif name in _LOOK_UP_BY_TEXT:
                held.append(self._give_up(f"a call of {name}"))
        for name in modules_imported_by(code):
            for imported in _users_modules_called(name, namespace.get("__package__")):
                self._note_attributes(imported, names_in(code))
        return code, held

    def _note_global(self, namespace: dict[str, Any], name: str, attributes: list[str]) -> None:
        thing, module = namespace[name], namespace.get("__name__", "__main__")
        if (id(namespace), name) not in self._named:
            self._named.add((id(namespace), name))
            self._pending.append((f"{module}.{name}".removeprefix("__main__."), thing))
        if isinstance(thing, ModuleType) and is_users_module(thing.__name__):
            self._note_attributes(thing, attributes)

    def _note_attributes(self, module: ModuleType, names: list[str]) -> None:
        if (key := (id(module), " ".join(names))) in self._named:  # modules may import each other
            return
        self._named.add(key)
        self._note_module(module.__name__)
        for name in names:
            if name in vars(module):
                self._note_global(vars(module), name, names)

    def _note_module(self, name: str) -> None:
        if is_users_module(name):
            self._modules.add(name)

    def _give_up(self, what: str) -> str:
        if not self._is_strict:
            return what
        self.unreadable.append(f"{what} in {self._label}")
        return secrets.token_hex()


def _has_a_file_of_its_own(module: str) -> bool:
    """A script's file also holds what is done with the results, which decides none of them."""
    top = module.partition(".")[0]
    return top not in ("__main__", "globopt") and top in sys.modules and module in sys.modules


def _users_modules_called(name: str, package: str | None) -> list[ModuleType]:
    """What an import within a function may mean. It imports them, as the function will."""
    found = []
    for full in [name, *([resolve_name(f".{name}", package)] if package else [])]:
        with suppress(Exception):  # the function will raise it too, or has allowed for it
            if any(map(is_the_users, _places_of(full.partition(".")[0]))):
                found.append(import_module(full))
    return found


def _places_of(module: str) -> list[Path]:
    spec = find_spec(module)
    if spec and spec.has_location and spec.origin:
        return [Path(spec.origin)]
    return list(map(Path, (spec and spec.submodule_search_locations) or []))
