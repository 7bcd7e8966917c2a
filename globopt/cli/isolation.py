"""A command has a process to itself. `benchmark` shares one that lives on, and may be repeated."""

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module, invalidate_caches

from hydra.core.plugins import Plugins
from hydra.core.singleton import Singleton
from omegaconf.basecontainer import BaseContainer

from globopt import fingerprint
from globopt.cli.quick_composer import Config
from globopt.runner.contents import is_users_module


@contextmanager
def as_a_new_process() -> Iterator[None]:
    """The caller's own Hydra is set aside, and it gets that back with its `sys.path`."""
    path, resolvers = list(sys.path), dict(BaseContainer._resolvers)
    # Finding the plug-ins is slow, and fills the store of configs. The rest is one application's.
    lasting = (Plugins.__name__, "ConfigStore", "SourcesRegistry")
    theirs = {kind: it for kind, it in Singleton._instances.items() if kind.__name__ not in lasting}
    for kind in theirs:
        del Singleton._instances[kind]
    for cached in vars(fingerprint).values():  # the user's files may have been edited
        getattr(cached, "cache_clear", lambda: None)()
    invalidate_caches()
    try:
        yield
    finally:
        sys.path[:] = path
        BaseContainer._resolvers.clear()
        BaseContainer._resolvers.update(resolvers)
        for kind in [kind for kind in Singleton._instances if kind.__name__ not in lasting]:
            del Singleton._instances[kind]
        Singleton._instances.update(theirs)


@contextmanager
def with_targets_imported_anew(configs: Iterable[Config]) -> Iterator[None]:
    """A run is named by the files that its `_target_`s name, so it must run what they hold now."""
    parts = (part for config in configs for part in config.values() if isinstance(part, dict))
    paths = (part.get("_target_") for part in parts)
    modules = {path.rpartition(".")[0] for path in paths if isinstance(path, str)}
    modules = {name for name in modules if name.partition(".")[0] not in ("globopt", "__main__")}
    tops = {name.partition(".")[0] for name in modules}
    theirs = {name: sys.modules.pop(name) for name in _users_files(tops) if modules}
    used: Collection[str] = ()
    try:
        for name in modules:
            with suppress(Exception):  # it is tried again for its request, which words the error
                import_module(name)
        used = fingerprint.imported_files(modules.intersection(sys.modules))
        sys.modules.update(
            {
                name: module
                for name, module in theirs.items()
                if name not in used and name.partition(".")[0] not in tops
            }
        )
        yield
    finally:
        for name in _users_files(tops):
            if name in used or name.partition(".")[0] in tops:
                del sys.modules[name]
        sys.modules.update(theirs)


def _users_files(packages: Collection[str]) -> list[str]:
    """The user's imported Python files that stand alone, or lie in these packages."""
    files = {name: getattr(it, "__dict__", {}).get("__file__") for name, it in sys.modules.items()}
    return [
        name
        for name, file in files.items()
        if str(file).endswith(f"{name}.py") or name.partition(".")[0] in packages
        if str(file).endswith(".py") and name != "__main__" and is_users_module(name)
    ]
