"""Why a search of a box stopped, in the user's own terms."""

import math
from collections.abc import Sequence

from globopt.engine.outcome import Outcome
from globopt.problems.box import Box
from globopt.solver_api.base import Level, StripPartition
from globopt.topology import Topology

_MOST_VARIABLES_TO_LIST = 6


def message_for(
    outcome: Outcome,
    levels: Sequence[Level | StripPartition],
    topology: Topology,
    box: Box,
    variables: Sequence[str],
) -> str:
    if not math.isfinite(outcome.best_value):
        sentences = [f"The objective was not finite at any of the {outcome.trials:,} trials."]
    else:
        sentences = [outcome.status.hint] if len(box.free_axes) else []
        if outcome.has_converged and (steps := _resolution(levels, topology, box)):
            sentences.append(_of_resolution([variables[axis] for axis in box.free_axes], steps))
            sentences.append(_remedy(levels))
        if outcome.nonfinite:
            sentences.append(f"The objective was not finite at {outcome.nonfinite:,} trials.")
    return " ".join([*sentences, box.caution(variables)]).strip()


def _resolution(
    levels: Sequence[Level | StripPartition], topology: Topology, box: Box
) -> list[float]:
    """Along each free variable. Empty unless every level stops on one."""
    axes, steps = box.free_axes.tolist(), list[float]()
    for depth, level in enumerate(levels):
        if isinstance(level, StripPartition):
            for axis in axes if level.every_variable else axes[:1]:
                box = box.strip(axis, 0, topology.children[depth] * level.strips_per_worker)
        elif own := axes[len(steps) :][: level.variables]:
            half_sides = (box.upper[own] / 2 - box.lower[own] / 2).tolist()  # sides could overflow
            if not (share := level.solver.resolution([2 * half for half in half_sides])):
                return []
            steps += [2 * (share * half) for half in half_sides]
    return steps


def _of_resolution(variables: list[str], steps: list[float]) -> str:
    texts = [f"{step:.3g}" for step in steps]
    if len(steps) > 1 and len(set(texts)) == 1:
        sizes = f"{texts[0]} in each variable"
    elif len(steps) <= _MOST_VARIABLES_TO_LIST:
        sizes = ", ".join(f"{text} in {name}" for text, name in zip(texts, variables, strict=True))
    else:
        sizes = f"{min(steps):.3g} to {max(steps):.3g}, by the variable"
    return f"Its resolution is about {sizes}, at best."  # a limit on its points may come first


def _remedy(levels: Sequence[Level | StripPartition]) -> str:
    if any(isinstance(level, Level) and level.solver.refine for level in levels):
        return "A local search then refined the best point."
    return (
        "In a narrow valley the minimiser can be many times further off: "
        "for a precise answer, set refine=True or use the method hybrid."
    )
