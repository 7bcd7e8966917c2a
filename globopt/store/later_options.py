"""Options that are newer than some stored runs.

A run names one only where it departs from its default, so that adding it renames no run.
"""

from typing import Any, NamedTuple


class _Option(NamedTuple):
    default: Any
    parts: tuple[str, ...]
    """The choices in its config group that have it."""


LATER_OPTIONS = {
    "target.on": _Option("any", ("box", "tight", "ball", "value", "none")),
    "solver.start": _Option("centre", ("agp", "nested")),
    "solver.cut": _Option("first", ("strips",)),
    "solver.truncate": _Option(default=False, parts=("strips",)),
    "solver.parts_from": _Option("several", ("diagonal",)),
    "solver.gain": _Option("relative", ("direct", "direct_l")),
    "solver.first_point": _Option(0.5, ("nlopt_crs", "nlopt_mlsl")),
    "solver.tolerance": _Option(1e-6, ("nlopt_crs", "nlopt_mlsl")),
    "solver.population": _Option(None, ("nlopt_crs",)),
    "solver.local": _Option("bobyqa", ("nlopt_mlsl",)),
    "solver.once": _Option(default=False, parts=("nlopt_crs", "scipy_differential_evolution")),
    "solver.least_mutation": _Option(0.5, ("scipy_differential_evolution",)),
    "solver.most_mutation": _Option(1.0, ("scipy_differential_evolution",)),
    "solver.tol": _Option(0.01, ("scipy_differential_evolution",)),
    "solver.visit": _Option(2.62, ("scipy_dual_annealing",)),
    # Not its default, but what the runs before it did.
    "solver.scale": _Option(default=False, parts=("ellipsoid", "highs")),
    "solver.maxiter": _Option(1000, ("scipy_dual_annealing",)),
}


def without_later_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    defaults = _defaults_for(settings).items()
    return {key: value for key, value in settings.items() if (key, value) not in defaults}


def with_later_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    return settings | {k: v for k, v in _defaults_for(settings).items() if k not in settings}


def _defaults_for(settings: dict[str, Any]) -> dict[str, Any]:
    # A solver that runs another within it takes that one's options too.
    chosen = {"solver": [settings.get("solver.inner")]}
    return {
        key: option.default
        for key, option in LATER_OPTIONS.items()
        for group in [key.partition(".")[0]]
        if any(part in option.parts for part in [settings.get(group), *chosen.get(group, [])])
    }
