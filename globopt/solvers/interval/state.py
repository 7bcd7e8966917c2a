"""The memory of a search by the interval method."""

from globopt.native.arrays import Array, Integers, Vector
from globopt.native.heap import Heap
from globopt.native.struct import Row, Struct
from globopt.solvers.interval.boxes import Sides
from globopt.solvers.interval.enclosure import IntervalExtension


class BoxBounds(Row):
    """What is known of f on one box."""

    is_kept: bool  # the box is in L or among the results
    low: float
    high: float
    rounding_error: float  # the width of f's enclosure at the midpoint, which no bisection lowers


class IntervalState(Struct):
    f: IntervalExtension
    domain: Sides
    eps: float
    width: float
    small_width: float  # of a box that may be a result for its lower bound alone
    uses_midpoint: bool
    uses_monotonicity: bool
    uses_convexity: bool
    uses_centred: bool

    upper_bound: float  # f̃, which f is proved to reach at `best_point`
    best_point: Vector
    point: Sides  # a box that is one point, to enclose f at
    examined: int
    is_unproved: bool  # a box was too small to split, and its bounds too far apart to accept

    count: int  # of the boxes, which are numbered from 0
    sides: Array[Sides]
    bounds: Array[BoxBounds]
    queue: Heap  # L, with the least lower bound on top
    taken: Integers  # the boxes of this iteration, up to p
