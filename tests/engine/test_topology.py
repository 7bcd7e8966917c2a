"""A solver states its parallelism once, and nothing quietly runs it otherwise."""

import pytest

from globopt.backends.objective import Objective
from globopt.backends.threads import Threads
from globopt.engine.limits import Limits
from globopt.engine.solve import solve
from globopt.problems import gkls
from globopt.problems.box import Box
from globopt.solvers.monte_carlo import MonteCarlo
from globopt.solvers.nested import Nested
from globopt.topology import Topology


def solved(solver, topology):
    problem = gkls(2)
    with Threads().start(topology, topology.width) as executor:
        objective, box = Objective(problem.function), Box.checked(problem.bounds)
        return solve(solver, objective, box, Limits(budget=50), executor)


def test_each_level_takes_its_width_from_the_topology():
    topology = Topology((1, 3), batch=4)
    assert topology.per_level(4) == (1, 3, 1, 4)
    assert (topology.branches, topology.width, topology.nodes) == ((3,), 12, 4)


def test_one_process_of_a_flat_topology_keeps_its_threads():
    topology = Topology((1, 2), is_flat=True)
    assert (topology.nodes, topology.child.width) == (1, 2)


def test_children_without_a_level_are_refused():
    class Overstated(MonteCarlo):
        def topology(self, p):
            return Topology((2,))

    with pytest.raises(ValueError, match="children at more levels"):
        solved(Overstated(), Topology((2,)))


def test_workers_started_for_another_tree_are_refused_and_not_simulated():
    assert solved(Nested(pi=2), Topology((2,))).trials == 50
    with pytest.raises(ValueError, match="cannot be 3 children"):
        solved(Nested(pi=3), Topology((2,)))
