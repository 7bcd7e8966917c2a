"""What one node of a search's tree has to do. It can be sent to another process."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from globopt.backends.objective import Objective
from globopt.formula.machine_code import formula_of
from globopt.problems.box import Box
from globopt.problems.modifiers import Modification
from globopt.problems.targets import Goal, Region
from globopt.solver_api.base import Level, StripPartition
from globopt.solver_api.search import Search, SearchSpec


@dataclass(frozen=True, eq=False)
class Subproblem:
    levels: Sequence[Level | StripPartition]
    """Its own, then those below it."""
    level_widths: Sequence[int]
    """For each of them, the points or strips under way at once."""
    open_axes: np.ndarray
    """The variables that no level above has fixed."""
    objective: Objective
    box: Box
    target: Goal | None
    seed: int
    uses_own_stop_rule: bool
    modification: Modification | None = None

    @property
    def level(self) -> Level:
        assert isinstance(self.levels[0], Level)
        return self.levels[0]

    @property
    def width(self) -> int:
        return self.level_widths[0]

    @property
    def axes(self) -> np.ndarray:
        return self.open_axes[: self.level.variables]

    @property
    def region_for_the_best(self) -> Region | None:
        """A target that this node must judge itself, since no child knows the best trial."""
        return self.target if isinstance(self.target, Region) and self.target.judges_best else None

    def start_search(self) -> Search:
        edges = [(float(self.box.lower[axis]), float(self.box.upper[axis])) for axis in self.axes]
        spec = SearchSpec(
            self.level.variables, self.width, self.seed, self.uses_own_stop_rule, edges
        )
        if self.level.solver.needs_formula:
            bounds = np.column_stack([self.box.lower, self.box.upper])
            spec = replace(spec, formula=formula_of(self.objective.function), bounds=bounds)
        return self.level.solver.start(spec)

    def for_children(self) -> Self:
        below = self.open_axes[
            0 if isinstance(self.levels[0], StripPartition) else self.level.variables :
        ]
        target = None if self.region_for_the_best else self.target
        return replace(
            self,
            levels=self.levels[1:],
            level_widths=self.level_widths[1:],
            open_axes=below,
            target=target,
            uses_own_stop_rule=True,
        )
