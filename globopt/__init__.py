"""Benchmark parallel global optimisation methods and reproduce published experiments.

The public interface is what this module, `globopt.plots` and `globopt.problems` export. The rest
may change.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from globopt.moved_modules import MovedModuleFinder

if TYPE_CHECKING:
    from globopt import plots
    from globopt.api import minimize
    from globopt.cli.benchmark import benchmark
    from globopt.rankings import ranking
    from globopt.store.frame import load_results
    from globopt.store.history_frame import load_history

__version__ = "0.1.0"
__all__ = ["benchmark", "load_history", "load_results", "minimize", "plots", "ranking"]

sys.meta_path.insert(0, MovedModuleFinder())

# Imported on first use, so that `--help` and worker processes start without Numba and pandas.
_HOMES = {
    "benchmark": "globopt.cli.benchmark",
    "load_history": "globopt.store.history_frame",
    "load_results": "globopt.store.frame",
    "minimize": "globopt.api",
    "ranking": "globopt.rankings",
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("globopt.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'globopt' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
