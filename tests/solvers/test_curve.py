import json

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.native.arrays import Vector
from globopt.native.compiler import entry
from globopt.solvers.agp import curve, position

BITS = 2 * position.WORD_BITS


@entry
def _write(high: int, low: int, depth: int, point: Vector) -> None:
    curve.write_point((high, low), depth, point)


@numba.njit
def _moved_and_measured(start, length):
    end = position.moved(start, length)
    return end, position.distance(start, end)


def words(number):
    return divmod(number, 1 << position.WORD_BITS)


def centre(cell, dimension, depth):
    """In [-1/2, 1/2]^N, as the paper has it."""
    point = np.zeros(dimension)
    _write(*words(cell << BITS - dimension * depth), depth, point)
    return point - 0.5


def test_pinned_cells_of_the_authors_software():
    assert list(centre(1, 2, 10)) == [-0.49853515625, -0.49951171875]
    expected = [0.27783203125, 0.41162109375, 0.00537109375, 0.31103515625, 0.30419921875]
    assert list(centre(745587512205077, 5, 10)) == expected


def test_it_matches_the_authors_software_exactly(reference):
    cases = [json.loads(line) for line in (reference / "curve.jsonl").read_text().splitlines()]
    assert len(cases) > 100
    for case in cases:
        assert list(centre(case["cell"], case["dim"], case["depth"])) == case["point"]


@pytest.mark.parametrize(("dimension", "depth"), [(2, 6), (3, 4), (4, 3), (5, 3), (6, 2), (7, 2)])
def test_it_visits_every_cell_once_and_successive_cells_touch(dimension, depth):
    cells = 2 ** (dimension * depth)
    grid = (np.array([centre(c, dimension, depth) for c in range(cells)]) + 0.5) * 2**depth - 0.5
    assert set(grid.flat) == set(range(2**depth))
    assert len(np.unique(grid, axis=0)) == cells
    assert (np.abs(np.diff(grid, axis=0)).sum(axis=1) == 1).all()


@pytest.mark.parametrize(("dimension", "depth"), [(6, 10), (10, 10), (11, 10), (2, 52), (55, 2)])
@given(data=st.data())
def test_successive_cells_touch_beyond_the_bits_of_a_float(dimension, depth, data):
    # A cell that starts a subcube of any level: there the curve could jump.
    level = data.draw(st.integers(1, depth))
    subcube = data.draw(st.integers(1, 2 ** (dimension * level) - 1))
    cell = subcube << dimension * (depth - level)
    step = centre(cell, dimension, depth) - centre(cell - 1, dimension, depth)
    assert np.abs(step).sum() == 2.0**-depth


@given(st.integers(0, 2 ** (BITS - 1)), st.floats(0, 0.49))
def test_moving_is_exact_to_the_last_bit(start, length):
    steps = int(length * 2**BITS)
    assert _moved_and_measured(words(start), length) == (words(start + steps), steps / 2**BITS)
