"""The hybrid's settings, and the memory of a search."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native import random
from globopt.native.heap import Heap
from globopt.solver_api.base import MOST_HYBRID_VARIABLES, SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.hybrid import steps, surprise
from globopt.solvers.hybrid.descent import Phase, new_descent
from globopt.solvers.hybrid.minima import new_minima
from globopt.solvers.hybrid.neighbours import new_neighbours
from globopt.solvers.hybrid.partition import NO_CELL, new_partition
from globopt.solvers.hybrid.sample import Sample
from globopt.solvers.hybrid.spacing import CANDIDATES, Spacing
from globopt.solvers.hybrid.starts import LEAST_SURPRISE, POINTS_PER_VARIABLE_FIRST, Starts
from globopt.solvers.hybrid.weights import Weights

_POINTS_PER_SQUARED_DIMENSION = 500
_TRIALS_PER_DESCENT = 4
_MOST_DESCENTS = 64
_FIRST_CAPACITY = 1024


class Hybrid(SingleLevelSolver):
    name = "hybrid"
    revision = 1

    points: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The size of the sample, to which descents add their trials.
    None is 500 N², or no limit when there is a target."""
    without: Literal["leaning", "zoom", "spacing", "surprises", "descents"] | None = None
    """A part to leave out, to see what it is worth."""

    def check(self, dimension: int) -> None:
        if dimension > MOST_HYBRID_VARIABLES:
            raise TooManyVariablesError(
                f"hybrid takes at most {MOST_HYBRID_VARIABLES} variables, not {dimension}"
            )

    def start(self, spec: SearchSpec) -> Search:
        return _HybridSearch(self, spec)


class _HybridSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Hybrid, spec: SearchSpec) -> None:
        self._spec, n, without = spec, spec.dimension, settings.without
        most_points = spec.length(settings.points, _POINTS_PER_SQUARED_DIMENSION * n**2)
        neighbours = surprise.neighbours_for(n)
        descents = min(1 + spec.p // _TRIALS_PER_DESCENT, _MOST_DESCENTS)
        self.state: steps.State = steps.State(
            sample=Sample(
                partition=new_partition(n),
                weights=Weights(has_leaning=without != "leaning", has_zoom=without != "zoom"),
                spacing=Spacing(
                    generator=random.Generator(),
                    candidate_count=1 if without == "spacing" else CANDIDATES,
                    candidate=np.zeros(n),
                ),
                queue=Heap(),
                centre=np.zeros(n),
                neighbours=new_neighbours(n, neighbours),
            ),
            most_points=most_points,
            starts=Starts(
                points_first=min(POINTS_PER_VARIABLE_FIRST * n, most_points),
                least_surprise=math.inf if without == "surprises" else LEAST_SURPRISE,
                surprises=Heap(),
                columns=surprise.new_columns(n),
            ),
            descents=[] if without == "descents" else [new_descent(n) for _ in range(descents)],
            minima=new_minima(n),
            batch=np.zeros(spec.p, steps.Trial.dtype),
            batch_neighbours=np.zeros((spec.p, neighbours), np.int64),
        )

    def begin(self) -> None:
        state = self.state
        state.sample.reset()
        state.sample.spacing.generator.word = random.word_for(self._spec.seed)
        state.starts.best_cell, state.starts.surprises.size = NO_CELL, 0
        for descent in state.descents:
            descent.phase = Phase.IDLE
        state.best_value, state.descent_trials, state.minima.added = math.inf, 0, 0
        self._plan_reweighing()

    def make_room(self) -> None:
        self.state.sample.reweigh()
        self._plan_reweighing()

    def _plan_reweighing(self) -> None:
        """For when the sample has grown by an eighth, with room to last until then."""
        state, partition = self.state, self.state.sample.partition
        state.next_reweighing = partition.count + 4 + partition.count // 8
        needed = state.next_reweighing + self._spec.p
        if needed > len(partition.cells):
            capacity = max(2 * needed, _FIRST_CAPACITY)
            state.sample.reserve(capacity)
            state.starts.surprises.reserve(capacity)
