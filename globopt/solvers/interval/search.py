"""A search by the interval method: its start, its memory, and what it has proved."""

import math

import numpy as np

from globopt.native.compiler import entry
from globopt.native.heap import Heap
from globopt.solver_api.search import Proof, Search, SearchSpec
from globopt.solvers.interval import steps
from globopt.solvers.interval.boxes import Ends, Sides, as_ends, as_pairs
from globopt.solvers.interval.enclosure import IntervalExtension, enclose, extension_of
from globopt.solvers.interval.functions import UNDEFINED
from globopt.solvers.interval.groups import grouped, merge_along_first_axis
from globopt.solvers.interval.state import IntervalState

_SMALL_RELATIVE_WIDTH = 1e-4
_SAMPLES = 64


class IntervalSearch(Search):
    ask = steps.ask
    tell = steps.tell
    state: IntervalState

    def __init__(self, spec: SearchSpec, eps: float, width: float, **tests: bool) -> None:
        assert spec.formula
        assert spec.bounds is not None
        domain, dimension = spec.bounds, len(spec.bounds)
        f = extension_of(spec.formula, dimension)
        variation = _variation(f, domain)
        self.state = IntervalState(
            f=f,
            domain=as_ends(domain),
            eps=eps * (variation if 1e-290 < variation < 1 else 1),
            width=width,
            small_width=np.ptp(_SMALL_RELATIVE_WIDTH * domain, axis=1).max(),
            **tests,
            best_point=np.zeros(dimension),
            point=np.zeros(dimension, Ends.dtype),
            sides=np.zeros((0, dimension), Ends.dtype),
            queue=Heap(),
            taken=np.zeros(spec.p, np.int64),
        )
        self.make_room()
        merge_along_first_axis.compile()  # before the clock starts

    def begin(self) -> None:
        state = self.state
        state.count = state.queue.size = state.examined = 0
        state.upper_bound, state.is_unproved = math.inf, False

    def make_room(self) -> None:
        state = self.state
        capacity = 2 * (state.count + len(state.taken)) + 512
        for growing in (state.sides, state.bounds, state.queue):
            growing.reserve(capacity)

    def proof(self) -> Proof:
        """True at any time, since the boxes that are still in L are among those it gives."""
        state = self.state
        sides, bounds = state.sides.numpy[: state.count], state.bounds.numpy[: state.count]
        is_beaten = (bounds["low"] > state.upper_bound) & state.uses_midpoint
        is_left = (bounds["is_kept"] != 0) & ~is_beaten
        return Proof(
            lower_bound=float(bounds["low"][is_left].min(initial=math.inf)),
            upper_bound=float(state.upper_bound),
            point=state.best_point.numpy.copy() if state.upper_bound < math.inf else None,
            boxes=grouped(as_pairs(sides)[is_left]),
            figures={"boxes_examined": state.examined, "boxes_left": int(is_left.sum())},
        )


def _variation(f: IntervalExtension, domain: np.ndarray) -> float:
    """How far f's values range. Where a pole leaves them no bound, those at some points."""
    low, high = _range_over(f, domain)
    if high - low < math.inf:
        return high - low
    weights = np.random.default_rng(0).random((_SAMPLES, len(domain), 1))
    points = (domain[:, :1] * (1 - weights) + domain[:, 1:] * weights).repeat(2, axis=2)
    ends = np.array([_range_over(f, point) for point in points])
    finite = ends[np.isfinite(ends)].tolist()
    return float(max(finite) - min(finite)) if finite else math.inf


def _range_over(f: IntervalExtension, box: np.ndarray) -> tuple[float, float]:
    return f.values.numpy[-1].item() if _evaluate(f, as_ends(box)) else (math.nan, math.nan)


@entry
def _evaluate(f: IntervalExtension, box: Sides) -> bool:
    """Fill `f.values`. False if f has no value in the box."""
    return enclose(f, box, False)[1] != UNDEFINED
