"""Run one solver on one problem, on a backend's team."""

from functools import partial

from globopt.backends.base import Team
from globopt.backends.objective import Objective
from globopt.engine.assignment import Assignment
from globopt.engine.branch import Branch
from globopt.engine.leaf import Leaf
from globopt.engine.limits import Limits
from globopt.engine.outcome import Observer, Outcome
from globopt.problems.box import Box
from globopt.problems.targets import Region
from globopt.solvers.base import Level, Solver
from globopt.solvers.one_point import ONE_POINT


def levels_for(solver: Solver, box: Box, p: int) -> list[Level]:
    """Raises `UnsuitableError` if the solver cannot search this box."""
    dimension = len(box.free_axes)
    return solver.levels(dimension, p) if dimension else [ONE_POINT]


def solve(
    solver: Solver,
    objective: Objective,
    box: Box,
    limits: Limits,
    team: Team,
    target: Region | None = None,
    observer: Observer | None = None,
) -> Outcome:
    """`team` must have been started for the solver's shape."""
    levels = levels_for(solver, box, limits.p)
    root = Assignment(levels, box.free_axes, objective, box, target, limits.seed, target is None)
    outcome: Outcome = team.lead(partial(_solve_root, root, limits.budget), observer)
    return outcome


def _solve_root(root: Assignment, budget: int, team: Team, observer: Observer | None) -> Outcome:
    return _node(root, team, observer)(root.box.lower, budget)


def _node(assignment: Assignment, team: Team, observer: Observer | None = None) -> Leaf | Branch:
    if len(assignment.levels) == 1:
        return Leaf(assignment, team, observer)
    children = team.children(assignment.level.p, partial(_node, assignment.for_children()))
    return Branch(assignment, children, observer)
