"""DIRECT's settings, and the memory of a search."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.direct import steps
from globopt.solvers.direct.boxes import NO_BOX
from globopt.solvers.direct.selection import Selection

_DEFAULT_EPS = 1e-4
_MAX_DIMENSION = 60  # a bit for each in a word
_CUTS_PER_SIDE = 25
# A short search stays on small pages, and a longer one then fills huge pages without moving them.
_FIRST_SPARE_BOXES, _SPARE_BOXES = 2**11, 2**15


class Direct(SingleLevelSolver):
    """A box's size is half its diagonal, and all that tie for best of their size are divided."""

    name = "direct"
    revision = 1
    divides_ties: ClassVar[bool] = True

    eps: Annotated[float, Field(ge=0)] | None = None
    """Stop on dividing a box whose longest side is at most this share of the domain's.
    None is 1e-4, or 0 when there is a target."""
    gain: Literal["relative", "absolute"] = "relative"
    """A box is divided only if it may improve the best value by 1e-4: of that value, or as is."""

    def size(self, sides: np.ndarray) -> float:
        return float(np.linalg.norm(sides) / 2)

    def check(self, dimension: int) -> None:
        if dimension > _MAX_DIMENSION:
            raise TooManyVariablesError(
                f"{self.name} takes at most {_MAX_DIMENSION} variables, not {dimension}"
            )

    def resolution(self, sides: Sequence[float]) -> float:
        return min(max(_DEFAULT_EPS if self.eps is None else self.eps, 3.0**-_CUTS_PER_SIDE), 1.0)

    def start(self, spec: SearchSpec) -> Search:
        return _DirectSearch(self, spec)


class _DirectSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Direct, spec: SearchSpec) -> None:
        cuts = np.arange(_CUTS_PER_SIDE * spec.dimension)
        sides = 3.0 ** -((cuts[:, None] + np.arange(spec.dimension)) // spec.dimension)
        negated_sizes, groups = np.unique([-settings.size(s) for s in sides], return_inverse=True)
        self.state: steps.State = steps.State(
            dimension=spec.dimension,
            p=spec.p,
            accuracy=spec.accuracy(settings.eps, _DEFAULT_EPS),
            selection=Selection(
                divides_ties=settings.divides_ties,
                gain_is_relative=settings.gain == "relative",
                d=-negated_sizes,
                f=np.zeros(len(negated_sizes)),
                heaps=np.zeros(len(negated_sizes), np.int64),
            ),
            longest_sides=sides.max(axis=1),
            size_groups=groups.astype(np.int64),
            centres=np.zeros((0, spec.dimension)),
        )
        self.make_room()

    def begin(self) -> None:
        state, selection = self.state, self.state.selection
        selection.heaps.numpy[:] = NO_BOX
        selection.has_value, selection.f_min, selection.f_max = False, 0.0, 0.0
        state.count, state.axis, state.is_minus, state.is_accurate = 0, 0, False, False
        state.selected = state.parent = NO_BOX

    def make_room(self) -> None:
        spare = _SPARE_BOXES if self.state.count else _FIRST_SPARE_BOXES
        capacity = 2 * (self.state.count + self.state.p) + spare
        self.state.boxes.reserve(capacity)
        self.state.centres.reserve(capacity)
