import itertools
import math
import os
import subprocess
import sys
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from mpmath import iv, mp

import globopt
from globopt.formula.parser import parse
from globopt.formula.tokens import FormulaError
from globopt.native.compiler import entry
from globopt.problems import gkls
from globopt.problems.lab import Lab
from globopt.solvers.interval.boxes import Sides, as_ends
from globopt.solvers.interval.enclosure import (
    IntervalExtension,
    enclose,
    enclose_exactly,
    extension_of,
)
from globopt.solvers.interval.exact import simplest_in
from globopt.solvers.interval.functions import DEFINED, LIPSCHITZ, SMOOTH, UNDEFINED, Regularity
from globopt.solvers.interval.groups import grouped
from tests.support.formulas import expressions

TESTS = ["midpoint", "monotonicity", "convexity", "centred"]
_SIDES = st.tuples(st.floats(-4, 4), st.sampled_from([0, 1e-9, 1e-3, 0.3, 5])).map(
    lambda pair: (pair[0], pair[0] + pair[1])
)
BOXES = st.tuples(_SIDES, _SIDES)
_SHARES = st.sampled_from([0, 1]) | st.floats(0, 1)


@entry
def _enclose(f: IntervalExtension, box: Sides) -> Regularity:
    return enclose(f, box, True)[1]


def enclosed(text, box):
    """The range, what is proved, and the ranges of the first two derivatives along x."""
    try:
        f = extension_of(parse(f"f(x, y) = {text}"), 2)
    except FormulaError:
        assume(False)
    proved = _enclose(f, as_ends(np.array(box)))
    derivatives = (of.numpy[-1, 0].item() for of in (f.gradients, f.hessian_diagonals))
    return f.values.numpy[-1].item(), proved, *derivatives


def inside(box, shares):
    return [min(max(a + share * (b - a), a), b) for (a, b), share in zip(box, shares, strict=True)]


def solve(text, bounds, **options):
    return globopt.minimize(text, bounds, "interval", **options)


def holds(boxes, point):
    return any(all(a <= x <= b for (a, b), x in zip(box, point, strict=True)) for box in boxes)


IN_IV = SimpleNamespace(
    float64=iv.mpf, **{n: getattr(iv, n) for n in ["sin", "cos", "tan", "exp", "log", "sqrt"]}
)


@settings(max_examples=600)
@given(expressions(["sin", "cos", "tan", "exp", "log", "sqrt"]), BOXES, _SHARES, _SHARES)
def test_an_enclosure_holds_mpmaths_at_every_point(expression, box, s, t):
    (low, high), proved, *_ = enclosed(expression.text, box)
    iv.prec = 200
    with np.errstate(all="ignore"):  # mpmath would go on through the complex numbers
        assume(not np.isnan(expression.value(np, *inside(box, (s, t)))))
    try:
        theirs = expression.value(IN_IV, *inside(box, (s, t)))
        is_defined = isinstance(theirs, iv.mpf) and abs(theirs).b < math.inf
        is_defined = is_defined and theirs.delta < 1e-30 * (1 + abs(theirs).b)
    except (ValueError, OverflowError, MemoryError, ZeroDivisionError):
        is_defined = False
    if is_defined and proved != UNDEFINED:
        assert low <= theirs.b
        assert theirs.a <= high
    if (
        is_defined
        and "/" not in expression.text
        and "^-" not in expression.text
        and "log" not in expression.text
    ):
        assert proved != UNDEFINED  # mpmath has infinite values where we have none


@settings(max_examples=300)
@given(expressions(["sin", "cos", "exp"], max_leaves=5), BOXES)
@pytest.mark.slow
def test_an_enclosure_is_as_tight_as_mpmaths(expression, box):
    (low, high), proved, *_ = enclosed(expression.text, box)
    assume(proved >= LIPSCHITZ and max(-low, high) < 1e3)
    iv.prec = 53
    theirs = expression.value(IN_IV, *box)
    assert float(theirs.a) - 1e-8 <= low <= high <= float(theirs.b) + 1e-8


NAMES = "sin cos tan cot asin acos atan sinh cosh tanh exp log log10 sqrt"
EVERY_OPERATION = {
    **{f"{n}(x*y)": lambda x, y, n=n: getattr(mp, n)(x * y) for n in NAMES.split()},
    "log2(x+y)": lambda x, y: mp.log(x + y, 2),
    "cbrt(x*y)": lambda x, y: mp.sign(x * y) * mp.cbrt(abs(x * y)),
    "y/x^3 + x^4 - x^5": lambda x, y: y / x**3 + x**4 - x**5,
    "(x*x + y)^(x - y)": lambda x, y: (x * x + y) ** (x - y),
    "x^1.5 + x^(6/3)": lambda x, y: x**1.5 + x**2,
    "abs(x*x - y)": lambda x, y: abs(x * x - y),
    "min(x^2, y) - max(x^3, y)": lambda x, y: min(x**2, y) - max(x**3, y),
    "pi*x - e*0.1": lambda x, y: mp.pi * x - mp.e / 10,
}


@pytest.mark.parametrize("text", EVERY_OPERATION)
@settings(max_examples=100)
@given(BOXES, _SHARES, _SHARES)
def test_every_operation_with_its_derivatives(text, box, s, t):
    value, proved, slope, curvature = enclosed(text, box)
    with mpmath.workprec(400):
        x, y = map(mp.mpf, inside(box, (s, t)))
        try:
            exact = EVERY_OPERATION[text](x, y)
        except ZeroDivisionError:
            exact = mp.nan
        if not (isinstance(exact, mp.mpf) and mp.isfinite(exact)):
            assert proved < DEFINED
            return
        assert proved != UNDEFINED
        assert value[0] <= exact <= value[1]
        if min(abs(x), abs(y), abs(abs(x * y) - 1)) > 1e-6:  # where differences can be trusted
            for order, (low, high), needed in [(1, slope, LIPSCHITZ), (2, curvature, SMOOTH)]:
                if proved >= needed:
                    derivative = mp.diff(lambda x: EVERY_OPERATION[text](x, y), x, order)
                    assert low - 1e-50 <= derivative <= high + 1e-50


def test_a_constant_is_enclosed():
    result = solve("x + 0.1", "0:1")
    assert Fraction(result.lower_bound) < Fraction(1, 10) < Fraction(result.fun)
    assert solve("x + 1e16*(0.1 + 0.2 - 0.3)", "0:1").fun == 0  # in floats it would be 0.55


@pytest.mark.parametrize("p", [1, 3])
@pytest.mark.parametrize("off", [None, *TESTS[1:]])
def test_all_five_minima(off, p):
    result = solve("sin(x1+x2) - cos(x1-x2)", "-5:5", p=p, **({off: False} if off else {}))
    assert result.success
    assert result.lower_bound <= -2 <= result.fun <= result.lower_bound + 1e-6
    assert len(result.boxes) == 5
    for point in [(-1, -1), (-5, -5), (-5, 3), (3, -5), (3, 3)]:
        assert holds(result.boxes, np.array(point) * math.pi / 4)
    assert np.ptp(result.boxes, axis=2).max() < 0.01


@pytest.mark.parametrize("number", range(1, 11))
def test_the_lab_tests(number):
    problem = Lab().instance(number)
    result = globopt.minimize(problem, method="interval")
    assert result.success
    assert result.lower_bound <= problem.minimum <= result.fun < result.lower_bound + 0.001
    assert len(result.boxes) == {3: 13, 4: 2, 8: 2}.get(number, 1)


@pytest.mark.parametrize("switches", list(itertools.product([True, False], repeat=4)), ids=str)
@pytest.mark.parametrize(
    ("text", "bounds", "minimum", "minimisers"),
    [
        ("-x^2 - y^2", "-1:1", -2, [(-1, -1), (-1, 1), (1, -1), (1, 1)]),
        ("x + y^2", "-1:1", -1, [(-1, 0)]),
        ("|x| + |y - 0.5|", "-1:1", 0, [(0, 0.5)]),
        ("max(x, -2x) - y^2", "-1:1", -1, [(0, -1), (0, 1)]),
        ("sqrt(x - 0.25) + x", "-1:1", 0.25, [(0.25,)]),
        ("x^3^1", "-1:1", -1, [(-1,)]),
        ("cbrt(x)^2", "-1:1", 0, [(0,)]),
        ("asin(x) + y", "x=-3:3,y=2:2", 2 - math.pi / 2, [(-1, 2)]),
        ("x^y", "x=-2:-2,y=1:3", -8, [(-2, 3)]),
    ],
)
def test_edges_kinks_and_roots_with_any_tests(text, bounds, minimum, minimisers, switches):
    result = solve(text, bounds, width=0.01, budget=3000, **dict(zip(TESTS, switches, strict=True)))
    assert result.lower_bound <= minimum
    # No midpoint gives x^y a value, and without the midpoint test nothing seeks one.
    assert minimum <= result.fun < minimum + 0.2 or (text == "x^y" and result.status != "accuracy")
    assert all(holds(result.boxes, point) for point in minimisers)


@pytest.mark.parametrize(
    ("text", "bounds", "minimum", "minimiser"),
    [
        ("x^0.1", "0:1", 0, [0]),
        ("x^0.001", "-1:2", 0, [0]),
        ("(1 - x)^0.1", "0:1", 0, [1]),
        ("(x - 0.25)^(1/7) + x", "-1:2", 0.25, [0.25]),
        ("(2x + 3)^0.1", "-5:5", 0, [-1.5]),
        ("(x/4 - 1)^0.1", "4:5", 0, [4]),
        ("(1 - x^2)^0.1 + x", "-1:1", -1, [-1]),
        ("abs(x)^0.1", "-1:2", 0, [0]),
        ("sqrt(sqrt(sqrt(sqrt(x))))", "0:3", 0, [0]),
        ("cbrt(cbrt(x))", "0:1", 0, [0]),
        ("sqrt(sqrt(1 - x^2)) - x", "-2:2", -1, [1]),
        ("sqrt(x) + sqrt(-x)", "-1:2", 0, [0]),
        ("asin(x)", "-1:1", -math.pi / 2, [-1]),
        ("asin(x)^0.1", "0:1", 0, [0]),
        ("acos(x)^0.1", "-1:1", 0, [1]),
        ("ln(x)^0.1", "0:3", 0, [1]),
        ("lg(x)^0.1", "1:3", 0, [1]),
        ("(exp(x) - 1)^0.1 + sin(x)^0.2", "0:1", 0, [0]),
        ("x^y + y", "x=0:1,y=0.125:1", 0.125, [0, 0.125]),
        ("x^0.1 + y^0.2", "0:1", 0, [0, 0]),
        ("(x^2 + y^2)^0.05", "-1:2", 0, [0, 0]),
        ("x^0.1 + y^2 - y", "0:3", -0.25, [0, 0.5]),
    ],
)
def test_a_minimum_at_the_edge_of_a_domain_is_proved(text, bounds, minimum, minimiser):
    result = solve(text, bounds)
    assert result.status == "accuracy"
    assert minimum - 2e-6 < result.lower_bound <= minimum <= result.fun < minimum + 1e-12
    assert result.x == pytest.approx(minimiser, abs=1e-12)
    assert holds(result.boxes, minimiser)


@pytest.mark.parametrize("off", TESTS)
def test_a_tenth_power_is_exactly_zero_with_any_test_off(off):
    result = solve("x^0.1", "0:1", eps=0.01 if off == "midpoint" else 1e-6, **{off: False})
    assert (result.status, result.lower_bound, result.fun) == ("accuracy", 0, 0)


def test_an_edge_that_is_no_float_leaves_a_true_gap():
    result = solve("(x - 0.3)^0.1", "0:1")  # at the next float after 0.3 it is 0.023
    assert (result.status, result.lower_bound) == ("unproved", 0)
    assert 0.023 < result.fun < 0.03


@entry
def _enclose_exactly(f: IntervalExtension, point: Sides) -> Regularity:
    return enclose_exactly(f, point)[1]


_SHORT_NUMBERS = st.sampled_from([0, 1, -1, 0.5, 3, 0.25, 1 + 2**-25, 1 + 2**-30, 2.0**-600, 0.1])


@pytest.mark.parametrize("text", [*EVERY_OPERATION, "x*y - 1/x", "x^0.1 + y^3"])
@given(_SHORT_NUMBERS, _SHORT_NUMBERS)
def test_a_step_that_is_not_widened_is_exact(text, x, y):
    others = {"x*y - 1/x": lambda x, y: x * y - 1 / x}
    others["x^0.1 + y^3"] = lambda x, y: x ** (mp.mpf(1) / 10) + y**3
    f = extension_of(parse(f"f(x, y) = {text}"), 2)
    if _enclose_exactly(f, as_ends(np.array([[x, x], [y, y]]))) >= DEFINED:
        low, high = f.values.numpy[-1].item()
        with mpmath.workprec(4000):
            assert low <= (EVERY_OPERATION | others)[text](mp.mpf(x), mp.mpf(y)) <= high


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=2))
def test_the_simplest_number_lies_in_its_interval(ends):
    assert min(ends) <= simplest_in(*sorted(ends)) <= max(ends)


# Masked arrays mark each point at which some step has no value, as in atan(1/0).
IN_MASKED_ARRAYS = SimpleNamespace(
    float64=lambda number: np.ma.array(number, dtype=float, ndmin=2),
    atan=np.ma.arctan,
    **{name: getattr(np.ma, name) for name in ["sin", "cos", "tan", "exp", "log", "sqrt", "tanh"]},
)


@settings(max_examples=200)
@given(expressions(), st.integers(1, 400), st.tuples(*[st.booleans()] * 4))
def test_what_it_returns_is_true_at_any_budget(expression, budget, switches):
    text = f"f(x, y) = {expression.text}"
    enclosed(expression.text, [(0, 0), (0, 0)])
    result = solve(text, "-2:3", budget=budget, **dict(zip(TESTS, switches, strict=True)))
    x, y = np.meshgrid(*[np.linspace(-2, 3, 41)[1:-1] + 0.001] * 2)
    with np.errstate(all="ignore"):
        values = (expression.value(IN_MASKED_ARRAYS, x, y) + 0 * x).filled(np.nan)
    least = values[np.isfinite(values)].min(initial=math.inf)
    assert result.nfev <= budget
    assert result.lower_bound <= least + 1e-9 * (1 + abs(least))
    assert result.boxes or least == math.inf
    if result.success:
        assert result.fun <= least + 2e-6 * (1 + abs(least))


@pytest.mark.parametrize(
    ("text", "bounds", "status", "bound"),
    [
        ("1/x", "-1:1", "unproved", -math.inf),
        ("tan(x)", "0:3", "unproved", -math.inf),
        ("ln(x)", "0:1", "unproved", -math.inf),
        ("1/x + y", "-1:1", "budget", -math.inf),
        ("sqrt(x)", "-2:-1", "unproved", math.inf),
    ],
)
def test_it_says_where_it_can_prove_nothing(text, bounds, status, bound):
    result = solve(text, bounds, budget=20_000)
    assert (result.success, result.status, result.lower_bound) == (False, status, bound)


def test_an_exponent_that_works_out_whole_allows_a_negative_base():
    assert solve("x^2^2 + x^(6/3) + x^(3 - 2)", "-2:-1").fun == pytest.approx(1)


def test_a_pole_that_points_up_is_no_obstacle():
    result = solve("1/x^2 + x^2", "-3:3")
    assert result.success
    assert holds(result.boxes, [1])
    assert holds(result.boxes, [-1])


@pytest.mark.parametrize(
    ("text", "side"),
    [("1e200(x-0.3)^2", 1), ("1e-200(x-0.3)^2", 1), ("(1e9x-0.3)^2", 1e-9), ("(x/1e9-0.3)^2", 1e9)],
)
def test_extreme_scales(text, side):
    result = solve(text, [(-side, side)])
    assert result.lower_bound <= 0 <= result.fun
    assert result.x / side == pytest.approx([0.3], abs=0.002)


_AT_THE_LIMITS_OF_FLOATS = """
import globopt

texts = "sinh(x)-cosh(x) exp(exp(x)) asin(x)*acos(x) sqrt(x)*ln(x) 1/x cbrt(x)*tan(x) x^x"
for text in texts.split():
    for bounds in ["-8e307:8e307", "-3:-2", "0:1", "1e-320:1e-310"]:
        result = globopt.minimize(text, bounds, "interval", budget=8)
        print(result.status, result.nfev, result.lower_bound, result.fun, result.boxes)
"""


def test_checked_mode_proves_the_same_where_python_would_raise():
    compiled, checked = (
        subprocess.check_output(
            [sys.executable, "-W", "error", "-c", _AT_THE_LIMITS_OF_FLOATS],
            env={**os.environ, "GLOBOPT_CHECKED": mode},
            text=True,
        )
        for mode in "01"
    )
    assert len(compiled.splitlines()) == 28
    assert checked == compiled


def test_tiny_values_beside_a_pole():
    result = solve("1e-18(1/x^2 + x^2)", "0:3")
    assert result.success
    assert result.x == pytest.approx([1], abs=0.01)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), max_size=40))
def test_groups_hold_their_boxes_and_do_not_touch(corners):
    boxes = np.array([[(x, x + 1), (y, y + 1)] for x, y in corners], float).reshape(-1, 2, 2)
    groups = grouped(boxes)
    assert all(
        any(holds([g], box[:, 0]) and holds([g], box[:, 1]) for g in groups) for box in boxes
    )
    for a, b in itertools.combinations(groups, 2):
        assert (np.maximum(a[:, 0], b[:, 0]) > np.minimum(a[:, 1], b[:, 1])).any()


@pytest.mark.parametrize("function", [np.sum, gkls(2)])
def test_it_needs_a_formula(function):
    with pytest.raises(ValueError, match="needs a formula"):
        solve(function, [(0, 1)] * 2)


def test_solve_prints_and_draws_the_boxes_of_a_maximum(globopt_command):
    out = globopt_command("solve 'cos(x)' --bounds -7:7 --method interval --maximize --plot").out
    assert "Bound      1.0" in out
    assert out.count("]\n") == 3
