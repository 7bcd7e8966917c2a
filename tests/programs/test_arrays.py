import math

import numpy as np
import pytest
from scipy.optimize import Bounds
from scipy.sparse import csr_array

import globopt
from globopt.problems import linear_program

ROWS = [[-3, 1], [1, 2]]


@pytest.mark.parametrize(
    ("rows", "bounds"),
    [
        (ROWS, [(None, None), (-3, None)]),
        (np.array(ROWS), Bounds([-np.inf, -3], np.inf)),
        (csr_array(ROWS), np.array([[-np.inf, np.inf], [-3, np.inf]])),
        (np.asfortranarray(ROWS, np.float32), (-3, None)),
    ],
)
def test_the_forms_that_linprog_takes(rows, bounds):
    """The example in SciPy's manual."""
    result = globopt.minimize(
        linear_program([-1, 4], rows, [6, 4], bounds=bounds), method="ellipsoid"
    )
    assert result.fun == pytest.approx(-22)
    assert result.x == pytest.approx([10, -3], abs=1e-6)


@pytest.mark.parametrize("side", [-1, [[-1]], np.array([[-1.0]])])
def test_the_loose_shapes_that_linprog_takes(side):
    program = linear_program([[1, 2]], [[-1, -1]], side, A_eq=[], b_eq=[])
    assert globopt.minimize(program, method="ellipsoid").fun == pytest.approx(1)


@pytest.mark.parametrize(("cost", "side"), [(1e200, 1), (1e-200, 1), (1, 1e-9), (1, 1e9)])
def test_extreme_scales(cost, side):
    result = globopt.minimize(linear_program([cost, -cost], bounds=(0, side)), method="ellipsoid")
    assert result.x / side == pytest.approx([0, 1], abs=1e-7)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"c": []}, "c is empty"),
        ({"c": [1, math.nan]}, "c holds nan"),
        ({"c": np.array([1, np.inf])}, "c must hold finite"),
        ({"c": [1, "1,5"]}, "c holds '1,5'"),
        ({"c": [1, "1e999999999"]}, "float's range"),
        ({"c": [1, None]}, "c holds None"),
        ({"c": np.ones(20_000)}, "at most 10,000 variables"),
        ({"A_ub": [[1, 2]]}, "go together"),
        ({"A_ub": [[1, 2], [3]], "b_ub": [1, 2]}, "rows of one length"),
        ({"A_eq": [[1, 2, 3]], "b_eq": [1]}, "1 by 2, not 1 by 3"),
        ({"A_ub": csr_array((10**8, 2)), "b_ub": [1]}, "held dense"),
        ({"bounds": [(0, 1), (2, 1)]}, r"x\[1\] are reversed"),
        ({"bounds": [(0, 1), (0, math.nan)]}, r"x\[1\]'s bound"),
        ({"bounds": [(0, 1)] * 3}, r"no x\[2\]"),
        ({"bounds": 5}, "pair for each"),
    ],
)
def test_invalid_data(data, message):
    with pytest.raises(ValueError, match=message):
        linear_program(**{"c": [1, 2], **data})
