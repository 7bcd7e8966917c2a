import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import globopt
from globopt.formula.parser import MAX_DEPTH, MAX_LENGTH, parse
from globopt.formula.tokens import FUNCTIONS, FormulaError
from globopt.problems.typed import formula_problem
from tests.support.formulas import expressions

X, Y = 0.7, 1.9


def value_of(text, *point):
    formula = parse(text)
    point = point or (X, Y)[: max(1, len(formula.variables))]
    return formula_problem(formula, [(0, 1)] * len(point))(point)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -(X**2)),
        ("−x²", -(X**2)),
        ("2^3^2", 512),
        ("2**3**2 - 2^-1", 511.5),
        ("x - y - 1", X - Y - 1),
        ("x / y / 2", X / Y / 2),
        ("x * -y", -X * Y),
        ("--x", X),
        ("2x", 2 * X),
        ("2xy", 2 * X * Y),
        ("3 x y^2", 3 * X * Y**2),
        ("x^2y", X**2 * Y),
        ("x²y⁻¹", X**2 / Y),
        ("2(x+1)(y-1)", 2 * (X + 1) * (Y - 1)),
        ("x(y+1)", X * (Y + 1)),
        ("(1/2)x", X / 2),
        ("x1x2", X * Y),
        ("x_1 - x₂", X - Y),
        ("x[0] - x[1]", X - Y),
        ("SIN(X) × Cos(Y)", math.sin(X) * math.cos(Y)),
        ("xsin(y)", X * math.sin(Y)),
        ("sin x + 1", math.sin(X) + 1),
        ("sin²(x) + cos^2(x)", 1),
        ("sin(x)^2", math.sin(X) ** 2),
        ("ln(x) + lg(y)", math.log(X) + math.log10(Y)),
        ("tg(x) · ctg(y)", math.tan(X) / math.tan(Y)),
        ("arctg(x) + sh(y)", math.atan(X) + math.sinh(Y)),
        ("2πx ÷ 3", 2 * math.pi * X / 3),
        ("xe^-y", X * math.exp(-Y)),
        ("e^x sin(y)", math.exp(X) * math.sin(Y)),
        ("2e-1x + 2e", 0.2 * X + 2 * math.e),
        (".5x + 1.", 0.5 * X + 1),
        ("√x + √(y+1)", math.sqrt(X) + math.sqrt(Y + 1)),
        ("||x| - 2*|y||", abs(X - 2 * Y)),
        ("[x + {y - 1}]^2", (X + Y - 1) ** 2),
        ("max(x, y, 1) - min(0,5*x)", Y),
        ("pow(x, y)", X**Y),
        ("(-x)^3 + x^0 + x^0.5 + x^100", -(X**3) + 1 + X**0.5 + X**100),
        ("\ufeff x\u00a0+\r\n\ty ", X + Y),
        ("х - у", X - Y),  # Cyrillic
        ("f(y, x) = x - y", Y - X),
        ("area(width, height) = 2width/height", 2 * X / Y),
    ],
)
def test_it_is_read_as_a_person_means_it(text, expected):
    assert value_of(text) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("z + y + x", "x y z"),
        ("x10 + x2 + x1 + x01", "x1 x2 x10"),
        ("b + X + a2 + α", "a2 b X α"),
        ("f(t, s, unused) = s*t", "t s unused"),
        ("pi + e", ""),
    ],
)
def test_the_order_of_the_variables(text, variables):
    assert list(parse(text).variables) == variables.split()


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("1,5*x", 2, "with a point"),
        ("sin(1,5*x)", 6, "with a point"),
        ("max(x,1,5)", 8, "with a point"),
        ("x, y", 2, "comma"),
        ("1/2x", 4, "multiply or divide"),
        ("e^2x", 4, "part of the power"),
        ("2^xy", 4, "part of the power"),
        ("sin 2x", 1, "brackets"),
        ("sin x/2", 1, "brackets"),
        ("sin⁻¹(x)", 4, "after the bracket"),
        ("x²^3", 3, "brackets"),
        ("|2|x|-1|", 4, "operator is missing"),
        ("1 000*x", 3, "operator is missing"),
        ("1.2.3", 4, "operator is missing"),
        ("x + X", 5, "one variable or two"),
        ("g(x) + 1", 1, "no function g"),
        ("sine(x)", 1, "should be sin"),
        ("width^2", 1, "name is unknown"),
        ("f(x) = x + y", 12, "not among"),
        ("f(x, x) = x", 6, "taken"),
        ("x +* y", 4, "should stand here"),
        ("(x + 1", 1, "never closed"),
        ("(x + 1]", 7, "should stand here"),
        ("x + 1)", 6, "closes nothing"),
        ("sin()", 5, "should stand here"),
        ("log(x, 2)", 1, "one argument"),
        ("min(x)", 1, "two arguments"),
        ("x = 1", 3, "no part"),
        ("x!", 2, "no part"),
        ("x\0", 2, "no part"),
        ("x + 9^9^9^9", 8, "too large"),
        ("x + 1/0", 6, "too large"),
        ("x + sqrt(-1)", 5, "no real value"),
        ("1e999x", 1, "beyond the range"),
        ("1e-99999999999999999999x", 1, "beyond the range"),
        ("nan + x", 1, "unknown"),
        ("x if y else 0", 3, "unknown"),
        ("x.real", 2, "no part"),
        ("lambda: x", 1, "unknown"),
    ],
)
def test_a_mistake_is_pointed_at(text, place, advice):
    with pytest.raises(ValueError, match=f"at character {place},.*{advice}"):
        parse(text)


def test_a_formula_that_stops_short():
    with pytest.raises(ValueError, match="at its end"):
        parse("x +")
    with pytest.raises(ValueError, match="empty"):
        parse(" ")


def test_the_text_is_never_executed(tmp_path):
    mark = tmp_path / "mark"
    for text in (f"open({str(mark)!r}, 'w')", f"__import__('os').mkdir({str(mark)!r})"):
        with pytest.raises(FormulaError):
            globopt.minimize(text, [(0, 1)])
    assert not Path(mark).exists()


@pytest.mark.parametrize(
    ("opening", "closing"), [("(", ")"), ("abs(", ")"), ("x^", ""), ("|", "|")]
)
def test_the_limit_on_depth(opening, closing):
    assert math.isfinite(value_of(opening * MAX_DEPTH + "x" + closing * MAX_DEPTH))
    with pytest.raises(ValueError, match="100 deep"):
        parse(opening * (MAX_DEPTH + 1) + "x" + closing * (MAX_DEPTH + 1))


def test_the_limit_on_length():
    assert value_of("x" + "+x" * (MAX_LENGTH // 2 - 1), 1) == MAX_LENGTH // 2
    assert value_of("-" * (MAX_LENGTH - 1) + "x", 1) == -1
    with pytest.raises(ValueError, match="at most 10,000 characters"):
        parse("x" * (MAX_LENGTH + 1))


@pytest.mark.parametrize(
    "text", ["sqrt(x)", "ln(x)", "x^0.3", "min(sqrt(x), 0)", "max(0, sqrt(x))"]
)
def test_outside_its_domain_a_formula_has_no_value(text):
    assert math.isnan(value_of(text, -1))


@settings(max_examples=300)
@given(expressions(), st.floats(-3, 3), st.floats(-3, 3))
def test_generated_expressions_have_pythons_values(expression, x, y):
    with np.errstate(all="ignore"):
        expected, conditioning = expression.value(np, x, y), expression.value(np, x, y + 1e-12)
    try:
        value = value_of(f"f(x, y) = {expression.text}", x, y)
    except FormulaError as error:
        refusal = str(error)
    else:
        slack = 1e-7 + abs(np.nan_to_num(conditioning - expected)) if np.isfinite(expected) else 0
        assert value == pytest.approx(expected, rel=1e-7, abs=slack, nan_ok=True)
        return
    assert "this constant" in refusal


_PIECES = [*FUNCTIONS, *"xyeπ0129.,+-*/^²⁻()[]|= _", "x1", "1e9", "f(x)="]


@settings(max_examples=1500)
@given(st.text(max_size=20) | st.lists(st.sampled_from(_PIECES), max_size=8).map("".join))
def test_random_text_is_a_formula_or_a_plain_error(text):
    try:
        point = [0.5] * max(1, len(parse(text).variables))
    except FormulaError as error:
        message = str(error)
    else:
        assert isinstance(value_of(text, *point), float)
        return
    assert len(message.splitlines()) == 1


def test_a_formula_is_pickled_as_its_tree():
    problem = formula_problem(parse("x^2 - y"), "0:1")
    assert pickle.loads(pickle.dumps(problem))([3, 1]) == 8
