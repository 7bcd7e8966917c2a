"""One run as the user asks for it."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from globopt.backends.base import Backend
from globopt.backends.costs import Cost
from globopt.engine.limits import Limits
from globopt.problems.base import Problem, ProblemSet
from globopt.problems.modifiers import Modification, Modifiers
from globopt.problems.targets import Target
from globopt.revisions import Revision
from globopt.runner.cluster import Allocation, Cluster
from globopt.solver_api.base import Solver
from globopt.store.later_options import without_later_defaults
from globopt.store.records import digest
from globopt.store.revision_changes import DEFINITION
from globopt.topology import Topology


@dataclass(frozen=True)
class Request:
    solver: Solver
    problem: ProblemSet
    backend: Backend
    cost: Cost
    target: Target
    limits: Limits
    count: int
    """How many of the first problems to solve. A run with more takes over their results."""
    keep_trials: bool = False
    modifiers: Modifiers = field(default_factory=Modifiers)
    needs_history: bool = False
    """Whether a stored result without one, as in format 1, is to be solved again."""
    definitions: dict[str, list[Revision]] = field(default_factory=dict, compare=False)
    """By group, the hashes of code that was given as an object, as it was before any run."""

    @property
    def parts(self) -> dict[str, Solver | ProblemSet | Backend | Cost | Target]:
        groups = ("solver", "problem", "backend", "cost", "target")
        return {group: getattr(self, group) for group in groups}

    @property
    def settings(self) -> dict[str, Any]:
        """Under their dotted config keys."""
        settings: dict[str, Any] = {}
        for group, part in self.parts.items():
            settings[group] = part.name
            options = part.model_dump(mode="json", by_alias=True)
            settings |= {f"{group}.{option}": value for option, value in options.items()}
        settings |= {f"modify.{name}": value for name, value in self.modifiers.chosen.items()}
        if "problem" in self.definitions:  # other problems of one name are never compared
            own = [each for each in self.definitions["problem"] if DEFINITION in each.name]
            settings["problem.checksum"] = digest(own)
        kept = {"keep_trials": True} if self.keep_trials else {}
        return without_later_defaults(settings) | self.limits.model_dump() | kept

    @property
    def title(self) -> str:
        """Of its problems. Modified ones are another class."""
        return self.problem.title + f" with {self.modifiers.description}" * bool(self.modifiers)

    def seed_for(self, number: int) -> int:
        """Each problem of a run has a stream of its own, and the first has that of `minimize`."""
        return self.limits.seed + (number - 1 << 32)

    def instance(self, number: int) -> tuple[Problem, Modification | None]:
        problem = self.problem.instance(number)
        if not self.modifiers:
            return problem, None
        original = (number - 1) % self.problem.distinct + 1  # a repeat is moved in the same way
        return self.modifiers.applied_to(problem, original, self.seed_for(number))

    @property
    def topology(self) -> Topology:
        return self.solver.topology(self.limits.p)

    def workers(self, cluster: Cluster | None = None) -> int:
        if cluster and self._spread_over(cluster):
            return self.topology.width
        cores = cluster.node_cores if cluster else None
        return self.backend.workers(self.topology, waits=self.cost.waits, cores=cores)

    def allocation(self, cluster: Cluster) -> Allocation:
        """A run too wide for the cluster gets one node, and shares it as it would a laptop."""
        on_one_node = Allocation(1, min(self.workers(cluster), cluster.node_cores))
        return self._spread_over(cluster) or on_one_node

    def _spread_over(self, cluster: Cluster) -> Allocation | None:
        tasks, threads = self.backend.tasks(self.topology)
        fits = 1 < tasks <= cluster.nodes * (cluster.node_cores // threads)
        return Allocation(tasks, threads) if fits else None

    @property
    def label(self) -> str:
        return f"{self.solver.name}, {self.title}, {self.backend.name}, p = {self.limits.p}"

    def baseline(self) -> Self:
        """The run that this one's speedups are against: the same but for its parallelism."""
        solver = self.solver.sequential()
        if solver is self.solver and self.limits.p == 1:
            return self
        return replace(self, solver=solver, limits=self.limits.model_copy(update={"p": 1}))
