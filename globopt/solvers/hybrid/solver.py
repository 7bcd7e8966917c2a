"""The hybrid's settings, and the memory of a search."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native import heap, random
from globopt.native.memory import Struct, address_of
from globopt.solver_api.base import MOST_HYBRID_VARIABLES, SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.hybrid import cells, descent, neighbours, sample, steps, surprise

_POINTS_PER_SQUARED_DIMENSION = 500
_TRIALS_PER_DESCENT = 4
_MOST_DESCENTS = 64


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
        self._spec, self._without, dimension = spec, settings.without, spec.dimension
        near = surprise.neighbours_for(dimension)
        finder = neighbours.new_finder(dimension, near)
        self._tree = Struct(cells.TREE, dimension=dimension)
        self._sample = Struct(
            sample.SAMPLE,
            tree=self._tree,
            finder=finder,
            draws=1 if settings.without == "spacing" else sample.DRAWS,
            scratch=np.zeros((2, dimension)),
        )
        count = min(1 + spec.p // _TRIALS_PER_DESCENT, _MOST_DESCENTS)
        self._descents = np.zeros(count, descent.DESCENT)
        self._memory = np.zeros((count, descent.doubles_for(dimension)))
        self._descents["dimension"] = dimension
        self._descents["memory"] = [address_of(row) for row in self._memory]
        self.state = Struct(
            steps.STATE,
            tree=self._tree,
            sample=self._sample,
            finder=finder,
            most_points=spec.length(settings.points, _POINTS_PER_SQUARED_DIMENSION * dimension**2),
            slots=np.zeros((spec.p, 2 + near), np.int64),
            slot_words=2 + near,
            scratch=np.zeros(surprise.doubles_for(dimension)),
            least_surprise=math.inf if settings.without == "surprises" else steps.LEAST_SURPRISE,
            descents=self._descents,
            descent_count=0 if settings.without == "descents" else count,
            ends=np.zeros((steps.MOST_ENDS, dimension + 1)),
        )

    def begin(self) -> None:
        self._cells = np.array([(math.nan, 0, 0)], cells.CELL)
        self._points = np.full((1, self._spec.dimension), 0.5)
        self._links, self._starts = np.array([~0], np.int64), np.zeros(0, np.uint8)
        self._tree["count"], self._sample["random"] = 0, random.state_for(self._spec.seed)
        self._descents["phase"] = descent.IDLE
        self.state.clear("start_count", "descent_trials", "end_count")
        self.state["record"], self.state["record_cell"] = math.inf, steps.NO_CELL
        self.make_room()

    def make_room(self) -> None:
        """Each time that the sample has grown by an eighth, which is also when it is ranked."""
        count, tree = self._tree["count"], self._tree
        self.state["next_ranking"] = count + 4 + count // 8
        most = self.state["next_ranking"] + self._spec.p
        tree["cells"] = self._cells = np.resize(self._cells, most)
        tree["points"] = self._points = np.resize(self._points, (most, self._spec.dimension))
        tree["links"] = self._links = np.resize(self._links, 2 * most)
        self.state["starts"] = self._starts = np.resize(self._starts, heap.bytes_for(most))
        parts = {"leans": self._without != "leaning", "zooms": self._without != "zoom"}
        sample.rank(self._sample, self._cells[: max(count, 1)], most - count, **parts)
