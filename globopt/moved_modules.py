"""Modules that a release let users name, in a `_target_` or a `claims.py`, and that have moved.

The old name gives the very same module, so both spellings name the same classes and stored runs.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "globopt.solvers.cma_es": "globopt.peers.cma_es",
    "globopt.solvers.highs": "globopt.peers.highs",
    "globopt.solvers.nlopt": "globopt.peers.nlopt",
    "globopt.solvers.scipy": "globopt.peers.scipy",
    "globopt.works": "globopt.experiments",
    "globopt.works.evidence": "globopt.experiments.evidence",
}


class MovedModuleFinder:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])
