"""The interval method's settings, the memory of a search, and what it has proved."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from globopt.errors import TooManyVariablesError
from globopt.native import heap
from globopt.native.compiler import entry
from globopt.native.intrinsics import Address
from globopt.native.memory import GrowingBuffer, Struct, address_of
from globopt.solver_api.base import Proof, Search, SearchSpec, SingleLevelSolver
from globopt.solvers.interval import steps
from globopt.solvers.interval.boxes import BOX
from globopt.solvers.interval.enclosure import enclose, machine_for
from globopt.solvers.interval.functions import NOWHERE
from globopt.solvers.interval.groups import grouped

_MAX_DIMENSION = 100
_FINE_SHARE = 1e-4
_SAMPLES = 64
_TESTS = {"midpoint", "monotonicity", "convexity", "centred"}


class Interval(SingleLevelSolver):
    name = "interval"
    revision = 2
    needs_formula = True

    eps: Annotated[float, Field(ge=0)] = 1e-6
    """A box is a result when its lower bound is this near the best value."""

    width: Annotated[float, Field(ge=0)] = 0.0
    """Or when its longest side is at most this. The slides use one ε for both, and advise 0.02."""

    midpoint: bool = True
    """Discard a box whose lower bound is above the best value at a midpoint."""

    monotonicity: bool = True
    """Discard a box in which the function is monotone, but for a face on the domain's edge."""

    convexity: bool = True
    """Likewise where it is concave along an axis."""

    centred: bool = True
    """Tighten the bounds with the mean-value form."""

    @model_validator(mode="after")
    def _check_refine(self) -> Self:
        if self.refine:
            raise ValueError("interval takes no refine, which would prove nothing: lower eps.")
        return self

    def check(self, dimension: int) -> None:
        if dimension > _MAX_DIMENSION:
            raise TooManyVariablesError(
                f"interval takes at most {_MAX_DIMENSION} variables, not {dimension}, "
                "and no other method proves a bound"
            )

    def start(self, spec: SearchSpec) -> Search:
        return _IntervalSearch(self, spec)


@entry
def _range_over(machine: Address, box: Address) -> tuple[float, float]:
    value, proved = enclose(machine, box, False)
    return (math.nan, math.nan) if proved == NOWHERE else value


def _spread(machine: Struct, domain: np.ndarray) -> float:
    """Of the formula's values. Where a pole leaves them no bound, of those at some points."""
    low, high = _range_over(machine.address, address_of(domain))
    if high - low < math.inf:
        return high - low
    shares = np.random.default_rng(0).random((_SAMPLES, len(domain), 1))
    points = (domain[:, :1] * (1 - shares) + domain[:, 1:] * shares).repeat(2, axis=2)
    ends = np.array([_range_over(machine.address, address_of(point)) for point in points])
    finite = ends[np.isfinite(ends)].tolist()
    return float(max(finite) - min(finite)) if finite else math.inf


class _IntervalSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Interval, spec: SearchSpec) -> None:
        assert spec.formula
        assert spec.bounds is not None
        self._domain, dimension = spec.bounds, len(spec.bounds)
        self._best, machine = np.zeros(dimension), machine_for(spec.formula, dimension)
        spread = _spread(machine, self._domain)
        self.state = Struct(
            steps.STATE,
            machine=machine,
            dimension=dimension,
            domain=self._domain,
            p=spec.p,
            eps=settings.eps * (spread if 1e-290 < spread < 1 else 1),
            width=settings.width,
            fine_side=np.ptp(_FINE_SHARE * self._domain, axis=1).max(),
            **settings.model_dump(include=_TESTS),
            best=self._best,
            middle=np.zeros(2 * dimension),
            box_bytes=BOX.itemsize + 16 * dimension,
            taken=np.zeros(spec.p, np.int64),
        )
        self._boxes, self._queue = GrowingBuffer(), GrowingBuffer()
        self.make_room()
        grouped(self._domain[None])  # compiles it

    def begin(self) -> None:
        self.state.clear("count", "queued", "examined", "has_doubt")
        self.state["upper"] = math.inf

    def make_room(self) -> None:
        capacity = self.state["capacity"] = 2 * (self.state["count"] + self.state["p"]) + 512
        self.state["boxes"] = self._boxes.reserve(capacity * self.state["box_bytes"])
        self.state["queue"] = self._queue.reserve(heap.bytes_for(capacity))

    def proof(self) -> Proof:
        """True at any time, since the boxes that are still in L are among those it gives."""
        state, sides = self.state, ("sides", np.float64, self._domain.shape)
        boxes = self._boxes.view(np.dtype([*BOX.descr, sides]), state["count"])
        is_beaten = (boxes["low"] > state["upper"]) & bool(state["midpoint"])
        left = boxes[(boxes["is_kept"] != 0) & ~is_beaten]
        has_value = state["upper"] < math.inf
        return Proof(
            lower_bound=float(left["low"].min(initial=math.inf)),
            upper_bound=state["upper"],
            point=self._best.copy() if has_value else None,
            boxes=grouped(left["sides"]),
            figures={"boxes_examined": state["examined"], "boxes_left": len(left)},
        )
