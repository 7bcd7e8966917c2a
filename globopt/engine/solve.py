"""Run one solver on one problem, on a backend's executor."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from globopt.backends.base import Executor
from globopt.backends.objective import Objective
from globopt.engine.branch import Branch
from globopt.engine.leaf import Leaf
from globopt.engine.limits import Limits
from globopt.engine.outcome import Observer, Outcome
from globopt.engine.refinement import Refined
from globopt.engine.strips import StripNode
from globopt.engine.subproblem import Subproblem
from globopt.errors import TooManyVariablesError, UnsuitableError
from globopt.formula.machine_code import formula_of
from globopt.problems.box import Box
from globopt.problems.modifiers import Modification
from globopt.problems.targets import Goal
from globopt.solver_api.base import MOST_HYBRID_VARIABLES, Level, Solver, StripPartition
from globopt.solver_api.one_point import ONE_POINT
from globopt.topology import Topology


def levels_for(
    solver: Solver, function: object, box: Box, p: int
) -> Sequence[Level | StripPartition]:
    """Raises `UnsuitableError` if the solver cannot search this function on this box."""
    if solver.needs_formula and not formula_of(function):
        raise UnsuitableError(f'{solver.name} needs a formula, such as "x^2 + sin(y)".')
    dimension = len(box.free_axes)
    try:
        return solver.levels(dimension, p) if dimension or solver.needs_formula else [ONE_POINT]
    except TooManyVariablesError as error:
        method = "hybrid" if dimension <= MOST_HYBRID_VARIABLES else "scipy_dual_annealing"
        raise UnsuitableError(f"{error}. For {dimension:,} variables, use {method}.") from None


def solve(
    solver: Solver,
    objective: Objective,
    box: Box,
    limits: Limits,
    executor: Executor,
    target: Goal | None = None,
    observer: Observer | None = None,
    modification: Modification | None = None,
) -> Outcome:
    """`executor` must have been started for the solver's topology."""
    levels = levels_for(solver, objective.function, box, limits.p)
    # A box with no free variable is one trial, whatever the solver and its workers.
    topology = Topology() if levels == [ONE_POINT] else solver.topology(limits.p)
    level_widths = topology.per_level(len(levels))
    root = Subproblem(
        *(levels, level_widths, box.free_axes, objective, box, target, limits.seed),
        uses_own_stop_rule=target is None,
        modification=modification,
    )
    outcome: Outcome = executor.run_at_root(partial(_solve_root, root, limits.budget), observer)
    return outcome


def _solve_root(
    root: Subproblem, budget: int, executor: Executor, observer: Observer | None
) -> Outcome:
    if isinstance(root.levels[0], StripPartition):
        return _over_boxes(root, executor, observer)(root.box, budget)
    return _node(root, executor, observer)(root.box.lower, budget)


def _node(
    subproblem: Subproblem, executor: Executor, observer: Observer | None = None
) -> Callable[[np.ndarray, int], Outcome]:
    """What searches its level's variables, given the others and a budget."""
    node: Leaf | Branch
    if len(subproblem.levels) == 1:
        node = Leaf(subproblem, executor, observer)
    else:
        children = executor.children(subproblem.width, partial(_node, subproblem.for_children()))
        node = Branch(subproblem, children, observer)
    return Refined(node, subproblem) if subproblem.level.solver.refine else node


def _over_boxes(
    subproblem: Subproblem, executor: Executor, observer: Observer | None = None
) -> Callable[[Box, int], Outcome]:
    """What searches any part of the box, given a budget."""
    if isinstance(partition := subproblem.levels[0], StripPartition):
        children = executor.children(
            subproblem.width, partial(_over_boxes, subproblem.for_children())
        )
        return StripNode(partition, subproblem, children, observer)
    _node(subproblem, executor)  # compiles now what each strip will need
    return lambda box, budget: _node(replace(subproblem, box=box), executor)(box.lower, budget)
