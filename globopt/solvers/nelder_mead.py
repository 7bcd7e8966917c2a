"""Local refinement: the simplex method of Nelder and Mead, with Gao and Han's coefficients.

It moves in angles θ, with x = sin²θ. The edge of the cube is then no obstacle, and a minimum on it
is as smooth as one inside. It is compiled, unlike SciPy's, since a nested search refines each of
its thousands of subproblems.
"""

import math
from enum import IntEnum

import numpy as np

from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Struct
from globopt.solver_api.search import Search
from globopt.solver_api.status import Status

FIRST_SIZE, FINAL_SIZE = 1e-2, 1e-9
# A simplex can flatten short of the minimum, so a small new one checks where the last has ended.
_CHECK_SIZE = 1e-5


class _Move(IntEnum):
    """What the point under way is for."""

    VALUE_A_VERTEX = 0
    REFLECT = 1
    EXPAND = 2
    CONTRACT_OUTSIDE = 3
    CONTRACT_INSIDE = 4


class _Simplex(Struct):
    vertices: Matrix  # N + 1 of them, the best first
    values: Vector
    move: _Move
    row: int  # the vertex that is being valued, or else the worst
    centroid: Vector  # of all but the worst
    tried: Vector
    is_out: bool  # whether a point awaits its value
    reflected_value: float
    start: Vector  # the best vertex when this simplex was built
    value_at_start: float


@Routine
def _ask(simplex: _Simplex, points: Matrix, slot: int) -> int:
    if simplex.is_out:
        return 0
    simplex.is_out = True
    is_vertex = simplex.move == _Move.VALUE_A_VERTEX
    angles = simplex.vertices[simplex.row] if is_vertex else simplex.tried
    for axis in range(len(angles)):
        sine = math.sin(angles[axis])
        points[0, axis] = sine * sine
    return 1


@Routine
def _tell(simplex: _Simplex, values: Vector, slot: int) -> Status:
    value = math.inf if math.isnan(values[0]) else values[0]
    simplex.is_out = False
    if simplex.move == _Move.VALUE_A_VERTEX:
        simplex.values[simplex.row] = value
        simplex.row += 1
        has_moved = simplex.row == len(simplex.vertices)
    else:
        has_moved = _accept_or_try_again(simplex, value)
    if not has_moved:
        return Status.RUNNING

    _put_best_first(simplex)
    if _size(simplex) > FINAL_SIZE:
        _reflect_the_worst(simplex)
    elif _has_left_its_start(simplex):
        _build_round_the_best(simplex, _CHECK_SIZE)
    else:
        return Status.ACCURACY
    return Status.RUNNING


class NelderMeadSearch(Search):
    """One point at a time, whatever p is."""

    ask = _ask
    tell = _tell

    def __init__(self, dimension: int) -> None:
        self.state: _Simplex = _Simplex(
            vertices=np.zeros((dimension + 1, dimension)),
            values=np.zeros(dimension + 1),
            centroid=np.zeros(dimension),
            tried=np.zeros(dimension),
            start=np.zeros(dimension),
        )

    def begin(self) -> None:
        self.state.move, self.state.row, self.state.is_out = _Move.VALUE_A_VERTEX, 1, False

    def begin_at(self, point: np.ndarray, value: float) -> None:
        """From a point of the unit cube whose value is known."""
        self.begin()
        simplex, vertices = self.state, self.state.vertices.numpy
        # NumPy's arcsine rounds otherwise with AVX-512, and the counts would depend on the CPU.
        angles = [math.asin(math.sqrt(share)) for share in point.tolist()]
        vertices[:] = simplex.start.numpy[:] = angles
        vertices[1:] += FIRST_SIZE * np.eye(len(point))
        simplex.values.numpy[0] = simplex.value_at_start = value


@kernel
def _accept_or_try_again(simplex: _Simplex, value: float) -> bool:
    """Act on a point tried in place of the worst vertex. Returns whether the move is complete."""
    values, worst, n = simplex.values, simplex.row, max(2, len(simplex.tried))
    expansion, contraction, shrinkage = 1 + 2 / n, 0.75 - 0.5 / n, 1 - 1 / n
    if simplex.move == _Move.REFLECT:
        simplex.reflected_value = value
        if value < values[0]:
            return _try_along(simplex, _Move.EXPAND, expansion)
        if value >= values[_worst(simplex, worst)]:
            if value < values[worst]:
                return _try_along(simplex, _Move.CONTRACT_OUTSIDE, contraction)
            return _try_along(simplex, _Move.CONTRACT_INSIDE, -contraction)
    elif simplex.move == _Move.EXPAND:
        if value >= simplex.reflected_value:
            value = simplex.reflected_value
            _try_along(simplex, _Move.REFLECT, 1.0)
    else:
        is_outside = simplex.move == _Move.CONTRACT_OUTSIDE
        if value > simplex.reflected_value if is_outside else value >= values[worst]:
            _shrink(simplex, shrinkage)
            return False
    simplex.vertices[worst], values[worst] = simplex.tried, value
    return True


@kernel
def _reflect_the_worst(simplex: _Simplex) -> None:
    simplex.row, n = _worst(simplex, -1), len(simplex.centroid)
    for axis in range(n):
        total = 0.0
        for row in range(n + 1):
            total += simplex.vertices[row, axis] * (row != simplex.row)
        simplex.centroid[axis] = total / n
    _try_along(simplex, _Move.REFLECT, 1.0)


@kernel
def _try_along(simplex: _Simplex, move: _Move, coefficient: float) -> bool:
    centroid, worst = simplex.centroid, simplex.vertices[simplex.row]
    for axis in range(len(centroid)):
        simplex.tried[axis] = centroid[axis] + coefficient * (centroid[axis] - worst[axis])
    simplex.move = move
    return False


@kernel
def _shrink(simplex: _Simplex, factor: float) -> None:
    best = simplex.vertices[0]
    for row in range(1, len(simplex.vertices)):
        vertex = simplex.vertices[row]
        for axis in range(len(best)):
            vertex[axis] = best[axis] + factor * (vertex[axis] - best[axis])
    simplex.move, simplex.row = _Move.VALUE_A_VERTEX, 1


@kernel
def _build_round_the_best(simplex: _Simplex, size: float) -> None:
    simplex.start[:], simplex.value_at_start = simplex.vertices[0], simplex.values[0]
    for axis in range(len(simplex.start)):
        simplex.vertices[axis + 1] = simplex.start
        simplex.vertices[axis + 1, axis] += size
    simplex.move, simplex.row = _Move.VALUE_A_VERTEX, 1


@kernel
def _has_left_its_start(simplex: _Simplex) -> bool:
    has_gained = simplex.values[0] < simplex.value_at_start
    return has_gained and _distance(simplex.start, simplex.vertices[0]) > _CHECK_SIZE / 10


@kernel
def _put_best_first(simplex: _Simplex) -> None:
    values, best = simplex.values, 0
    for row in range(1, len(values)):
        if values[row] < values[best]:
            best = row
    values[0], values[best] = values[best], values[0]
    first, other = simplex.vertices[0], simplex.vertices[best]
    for axis in range(len(first)):
        first[axis], other[axis] = other[axis], first[axis]


@kernel
def _worst(simplex: _Simplex, but_for: int) -> int:
    values, worst = simplex.values, 0
    for row in range(1, len(values)):
        if row != but_for and values[row] >= values[worst]:
            worst = row
    return worst


@kernel
def _size(simplex: _Simplex) -> float:
    size = 0.0
    for row in range(1, len(simplex.vertices)):
        size = max(size, _distance(simplex.vertices[row], simplex.vertices[0]))
    return size


@kernel
def _distance(one: Vector, other: Vector) -> float:
    distance = 0.0
    for axis in range(len(one)):
        distance = max(distance, abs(one[axis] - other[axis]))
    return distance
