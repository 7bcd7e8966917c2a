"""One run as the user asks for it."""

from dataclasses import dataclass, replace
from typing import Any, Self

from globopt.backends.base import Backend
from globopt.backends.costs import Cost
from globopt.engine.limits import Limits
from globopt.problems.base import ProblemSet
from globopt.problems.targets import Target
from globopt.solvers.base import Solver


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
            options = part.model_dump(mode="json")
            settings |= {f"{group}.{option}": value for option, value in options.items()}
        return settings | self.limits.model_dump()

    @property
    def label(self) -> str:
        return f"{self.solver.name}, {self.problem.title}, {self.backend.name}, p = {self.limits.p}"

    def baseline(self) -> Self:
        """The run that this one's speedups are against: the same but for p."""
        return replace(self, limits=self.limits.model_copy(update={"p": 1}))
