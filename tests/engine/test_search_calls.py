"""A compiled solver that breaks the rules gets an error, and no result."""

import math
from bdb import BdbQuit

import pytest

from globopt.backends.objective import Objective
from globopt.backends.serial import SerialExecutor
from globopt.engine.limits import Limits
from globopt.engine.solve import solve
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, check, entry, kernel
from globopt.native.random import Generator
from globopt.native.struct import Struct
from globopt.problems import gkls
from globopt.problems.box import Box
from globopt.solver_api.base import Level, SingleLevelSolver
from globopt.solver_api.one_point import ONE_POINT
from globopt.solver_api.search import Search
from globopt.solver_api.status import Status
from globopt.topology import Topology


class Script(Struct):
    count: int
    x: float
    status: Status
    generator: Generator


@Routine
def _ask(script: Script, points: Matrix, slot: int) -> int:
    points[:] = script.x
    return script.count


@Routine
def _tell(script: Script, values: Vector, slot: int) -> Status:
    return script.status


class Scripted(Search):
    ask = _ask
    tell = _tell

    def begin(self):
        pass


def solved(script, is_a_tree=False):
    class Solver(SingleLevelSolver):
        def start(self, spec):
            search = Scripted()
            search.state = script
            return search

        def levels(self, dimension, p):
            return [Level(self, dimension), *[ONE_POINT] * is_a_tree]

        def topology(self, p):
            return Topology((p,)) if is_a_tree else Topology(batch=p)

    problem, limits = gkls(2), Limits(p=4, budget=10)
    objective, box = Objective(problem.function), Box.checked(problem.bounds)
    return solve(Solver(), objective, box, limits, SerialExecutor())


@pytest.mark.parametrize("is_a_tree", [False, True])
@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"count": 4}, "count from 0 to len"),  # too many only at the end of the budget
        ({"count": 5}, "count from 0 to len"),
        ({"count": -1}, "count from 0 to len"),
        ({"x": math.nan}, "NaN into a point"),
        ({"status": Status.TARGET}, "tell must return RUNNING"),
        ({"status": Status.NEEDS_ROOM}, "Scripted needs make_room"),
    ],
    ids=str,
)
def test_a_broken_rule_is_an_error(fields, message, is_a_tree):
    assert solved(Script(count=1, generator=Generator()), is_a_tree).trials == 10
    with pytest.raises((ValueError, NotImplementedError), match=message):
        solved(Script(**{"count": 1, "generator": Generator(), **fields}), is_a_tree)


def test_an_unset_struct_is_refused_before_it_can_crash():
    with pytest.raises(AttributeError, match=r"Script\.generator has not been set"):
        solved(Script(count=1))


@pytest.mark.parametrize("routine", [_tell, lambda state, points, slot: 1])
def test_an_ask_of_another_form_is_refused(routine):
    with pytest.raises(TypeError, match=r"Bad.ask must be a @Routine of \(state, points: Matrix"):
        type("Bad", (Scripted,), {"ask": routine})


@pytest.mark.parametrize("mark", [kernel, Routine])
def test_compiled_code_that_raises_is_refused(mark):
    def careful(state: Struct) -> None:
        raise ValueError

    with pytest.raises(TypeError, match="cannot raise or assert, as careful does"):
        mark(careful)


def test_a_check_holds_in_python_alone():
    def positive(x: float) -> float:
        check(x > 0, "x must be positive")
        return x

    assert entry(positive)(-1.0) == -1
    with pytest.raises(AssertionError, match="x must be positive"):
        positive(-1.0)


def test_leaving_a_debugger_ends_the_sweep(globopt_command, monkeypatch):
    def quit_(*arguments):
        raise BdbQuit

    monkeypatch.setattr("globopt.solvers.agp.Agp.start", quit_)
    said = globopt_command("problem=gkls_2_simple cost=none p=1", status=1).err
    assert "Stopped in the debugger." in said
    assert "problem 1 failed" not in said
