"""A benchmark's target as the compiled loop tests it."""

import math
from typing import Self

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.problems.targets import Goal, Region, Threshold, is_within


class TargetCheck(Struct):
    value: float  # NaN if the target is not a value
    # A region, which is tested on every trial or on the best alone
    judges_any: bool
    judges_best: bool
    centre: Vector
    radii: Vector
    is_round: bool

    @classmethod
    def of(cls, goal: Goal | None) -> Self:
        check = cls(value=goal.value if isinstance(goal, Threshold) else math.nan)
        if isinstance(goal, Region):
            check.judges_any, check.judges_best = not goal.judges_best, goal.judges_best
            check.centre, check.radii, check.is_round = goal.centre, goal.radii, goal.is_round
        return check


@kernel
def is_hit_by_trial(check: TargetCheck, point: Vector) -> bool:
    return check.judges_any and is_within(point, check.centre, check.radii, check.is_round)


@kernel
def is_hit_by_best(check: TargetCheck, point: Vector, value: float) -> bool:
    if check.judges_best:
        return math.isfinite(value) and is_within(point, check.centre, check.radii, check.is_round)
    return -math.inf < value <= check.value
