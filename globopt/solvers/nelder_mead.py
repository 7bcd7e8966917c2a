"""Local refinement: the simplex method of Nelder and Mead, with Gao and Han's coefficients.

It moves in angles θ, with x = sin²θ. The edge of the cube is then no obstacle, and a minimum on it
is as smooth as one inside. It is compiled, unlike SciPy's, since a nested search refines each of
its thousands of subproblems.
"""

import math

import numpy as np

from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Record, doubles_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.solver_api.base import Search, Status

FIRST_SIZE, FINAL_SIZE = 1e-2, 1e-9
# A simplex can flatten short of the minimum, so a small new one checks where the last has ended.
_CHECK_SIZE = 1e-5

_STATE = layout(
    dimension=INTEGER,
    move=INTEGER,  # what the point under way is for
    row=INTEGER,  # the vertex that is being valued, or else the worst
    is_out=INTEGER,
    reflected_value=DOUBLE,
    value_at_start=DOUBLE,
    vertices=ADDRESS,  # N + 1 rows, then the three below
    values=ADDRESS,
)
_CENTROID, _TRIED, _START = 1, 2, 3
_VALUING, _REFLECTING, _EXPANDING, _CONTRACTING_OUT, _CONTRACTING_IN = range(5)


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state = record_at(address, _STATE)
    if state.is_out:
        return 0
    state.is_out = True
    angles = _row(state, state.row if state.move == _VALUING else state.dimension + _TRIED)
    for axis in range(state.dimension):
        doubles_at(points)[axis] = math.sin(doubles_at(angles)[axis]) ** 2
    return 1


@Routine
def _tell(address: Address, told: Address, count: int, slot: int) -> int:
    state = record_at(address, _STATE)
    value, values = doubles_at(told)[0], doubles_at(state.values)
    value = math.inf if math.isnan(value) else value
    state.is_out = False
    if state.move == _VALUING:
        values[state.row] = value
        state.row += 1
        has_moved = state.row > state.dimension
    else:
        has_moved = _weigh(state, value)
    if not has_moved:
        return Status.RUNNING.value

    _put_best_first(state)
    if _size(state) > FINAL_SIZE:
        _reflect_the_worst(state)
    elif _has_left_its_start(state):
        _build_round_the_best(state, _CHECK_SIZE)
    else:
        return Status.ACCURACY.value
    return Status.RUNNING.value


class NelderMeadSearch(Search):
    """One point at a time, whatever p is."""

    ask = _ask
    tell = _tell

    def __init__(self, dimension: int) -> None:
        self._vertices = np.zeros((dimension + 1 + _START, dimension))
        self._values = np.zeros(dimension + 1)
        self.state = Struct(
            _STATE, dimension=dimension, vertices=self._vertices, values=self._values
        )

    def begin(self) -> None:
        self.state.clear("move", "is_out")
        self.state["row"] = 1

    def begin_at(self, point: np.ndarray, value: float) -> None:
        """From a point of the unit cube whose value is known."""
        self.begin()
        # NumPy's arcsine rounds otherwise with AVX-512, and the counts would depend on the CPU.
        self._vertices[:] = [math.asin(math.sqrt(share)) for share in point.tolist()]
        self._vertices[1 : len(point) + 1] += FIRST_SIZE * np.eye(len(point))
        self._values[0] = self.state["value_at_start"] = value


@kernel
def _weigh(state: Record, value: float) -> bool:
    """Act on a point tried in place of the worst vertex. Returns whether the move is complete."""
    values, worst, size = doubles_at(state.values), state.row, max(2, state.dimension)
    if state.move == _REFLECTING:
        state.reflected_value = value
        if value < values[0]:
            return _try_along(state, _EXPANDING, 1 + 2 / size)
        if value >= values[_worst(state, worst)]:
            if value < values[worst]:
                return _try_along(state, _CONTRACTING_OUT, 0.75 - 0.5 / size)
            return _try_along(state, _CONTRACTING_IN, -(0.75 - 0.5 / size))
    elif state.move == _EXPANDING:
        if value >= state.reflected_value:
            value = state.reflected_value
            _try_along(state, _REFLECTING, 1.0)
    elif (
        value > state.reflected_value if state.move == _CONTRACTING_OUT else value >= values[worst]
    ):
        _shrink(state, 1 - 1 / size)
        return False
    _copy(state, state.dimension + _TRIED, worst)
    values[worst] = value
    return True


@kernel
def _reflect_the_worst(state: Record) -> None:
    state.row = _worst(state, -1)
    centroid = doubles_at(_row(state, state.dimension + _CENTROID))
    for axis in range(state.dimension):
        total = 0.0
        for row in range(state.dimension + 1):
            total += doubles_at(_row(state, row))[axis] * (row != state.row)
        centroid[axis] = total / state.dimension
    _try_along(state, _REFLECTING, 1.0)


@kernel
def _try_along(state: Record, move: int, reach: float) -> bool:
    """Beyond the centroid by `reach` times its distance from the worst vertex."""
    centroid = doubles_at(_row(state, state.dimension + _CENTROID))
    tried, worst = doubles_at(_row(state, state.dimension + _TRIED)), _row(state, state.row)
    for axis in range(state.dimension):
        tried[axis] = centroid[axis] + reach * (centroid[axis] - doubles_at(worst)[axis])
    state.move = move
    return False


@kernel
def _shrink(state: Record, factor: float) -> None:
    best = doubles_at(state.vertices)
    for row in range(1, state.dimension + 1):
        vertex = doubles_at(_row(state, row))
        for axis in range(state.dimension):
            vertex[axis] = best[axis] + factor * (vertex[axis] - best[axis])
    state.move, state.row = _VALUING, 1


@kernel
def _build_round_the_best(state: Record, size: float) -> None:
    _copy(state, 0, state.dimension + _START)
    for axis in range(state.dimension):
        _copy(state, 0, axis + 1)
        doubles_at(_row(state, axis + 1))[axis] += size
    state.move, state.row, state.value_at_start = _VALUING, 1, doubles_at(state.values)[0]


@kernel
def _has_left_its_start(state: Record) -> bool:
    has_gained = doubles_at(state.values)[0] < state.value_at_start
    return bool(
        has_gained and _distance_to_best(state, state.dimension + _START) > _CHECK_SIZE / 10
    )


@kernel
def _put_best_first(state: Record) -> None:
    values, best = doubles_at(state.values), 0
    for row in range(1, state.dimension + 1):
        if values[row] < values[best]:
            best = row
    values[0], values[best] = values[best], values[0]
    first, other = doubles_at(state.vertices), doubles_at(_row(state, best))
    for axis in range(state.dimension):
        first[axis], other[axis] = other[axis], first[axis]


@kernel
def _worst(state: Record, but_for: int) -> int:
    values, worst = doubles_at(state.values), 0
    for row in range(1, state.dimension + 1):
        if row != but_for and values[row] >= values[worst]:
            worst = row
    return worst


@kernel
def _size(state: Record) -> float:
    size = 0.0
    for row in range(1, state.dimension + 1):
        size = max(size, _distance_to_best(state, row))
    return size


@kernel
def _distance_to_best(state: Record, row: int) -> float:
    best, other, distance = doubles_at(state.vertices), doubles_at(_row(state, row)), 0.0
    for axis in range(state.dimension):
        distance = max(distance, abs(other[axis] - best[axis]))
    return distance


@kernel
def _copy(state: Record, source: int, target: int) -> None:
    for axis in range(state.dimension):
        doubles_at(_row(state, target))[axis] = doubles_at(_row(state, source))[axis]


@kernel
def _row(state: Record, row: int) -> Address:
    return int(state.vertices + 8 * row * state.dimension)
