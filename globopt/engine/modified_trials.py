"""A problem's modifiers as the compiled loop applies them, and so on every backend alike."""

import math
from typing import Any

import numpy as np

from globopt.native import ieee
from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.native.random import Generator, bits, uniform
from globopt.problems.modifiers import Modification


@kernel
def move(modification: Modification, point: Any, moved: Any) -> None:
    """Where the original objective has the value that the modified one has at `point`."""
    for row in range(len(point)):
        offset = 0.0
        for axis in range(len(point)):
            offset += modification.matrix[row, axis] * (point[axis] - modification.new_pivot[axis])
        lower, upper = modification.lower[row], modification.upper[row]
        moved[row] = min(max(modification.pivot[row] + offset, lower), upper)


@kernel
def begin_trial(
    generator: Generator, modification: Modification, point: Vector, trial: int
) -> None:
    """Seed its draws by what it is, so that they depend on no worker and on no other leaf."""
    generator.word = modification.word ^ trial
    for axis in range(len(point)):
        lower, upper = modification.lower[axis] / 2, modification.upper[axis] / 2
        if lower < upper:
            share = (point[axis] / 2 - lower) / (upper - lower)
            generator.word = bits(generator, 63) ^ int(share * 2.0**53)


@kernel
def fails(generator: Generator, modification: Modification) -> bool:
    return uniform(generator) < modification.failures


@kernel
def distorted(generator: Generator, modification: Modification, value: float) -> float:
    """The value that the solver is told."""
    if not math.isfinite(value):
        return math.nan
    height = abs(value - modification.floor)
    deviation = math.hypot(modification.noise, modification.relative_noise * height)
    if deviation > 0:  # by Box and Muller's transform
        radius = ieee.sqrt(-2 * ieee.log(1 - uniform(generator)))
        value += deviation * radius * math.cos(2 * math.pi * uniform(generator))
    if modification.rounding > 0 and abs(value) < modification.rounding * 2.0**52:
        value = modification.rounding * np.rint(value / modification.rounding)
    return value if math.isfinite(value) else math.nan
