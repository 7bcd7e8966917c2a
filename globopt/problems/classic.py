"""The nine functions on which Jones, Perttunen and Stuckman tested DIRECT."""

from collections.abc import Sequence
from typing import ClassVar

from globopt.problems.formula_set import FormulaSet, NamedFormula

_Numbers = Sequence[float]

# For each well: its centre, and what is added to the squared distance from it.
_SHEKEL: list[tuple[_Numbers, float]] = [
    ([4, 4, 4, 4], 0.1),
    ([1, 1, 1, 1], 0.2),
    ([8, 8, 8, 8], 0.2),
    ([6, 6, 6, 6], 0.4),
    ([3, 7, 3, 7], 0.4),
    ([2, 9, 2, 9], 0.6),
    ([5, 5, 3, 3], 0.3),
    ([8, 1, 8, 1], 0.7),
    ([6, 2, 6, 2], 0.5),
    ([7, 3.6, 7, 3.6], 0.5),
]
_HARTMANN_DEPTHS = [1, 1.2, 3, 3.2]
# For each well: its steepness along each axis, and its centre.
_HARTMANN_3: list[tuple[_Numbers, _Numbers]] = [
    ([3, 10, 30], [0.3689, 0.1170, 0.2673]),
    ([0.1, 10, 35], [0.4699, 0.4387, 0.7470]),
    ([3, 10, 30], [0.1091, 0.8732, 0.5547]),
    ([0.1, 10, 35], [0.03815, 0.5743, 0.8828]),
]
_HARTMANN_6: list[tuple[_Numbers, _Numbers]] = [
    ([10, 3, 17, 3.5, 1.7, 8], [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886]),
    ([0.05, 10, 17, 0.1, 8, 14], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991]),
    ([3, 3.5, 1.7, 10, 17, 8], [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650]),
    ([17, 8, 0.05, 10, 0.1, 14], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381]),
]
_BRANIN = "(y - 5.1*x^2/(4*pi^2) + 5*x/pi - 6)^2 + 10*(1 - 1/(8*pi))*cos(x) + 10"
_GOLDSTEIN_PRICE = (
    "(1 + (x + y + 1)^2 * (19 - 14x + 3x^2 - 14y + 6x*y + 3y^2))"
    " * (30 + (2x - 3y)^2 * (18 - 32x + 12x^2 + 48y - 36x*y + 27y^2))"
)
_CAMEL = "(4 - 2.1x^2 + x^4/3)*x^2 + x*y + (4y^2 - 4)*y^2"
_SHUBERT = " * ".join(
    f"({' + '.join(f'{k}*cos({k + 1}*{x} + {k})' for k in range(1, 6))})" for x in "xy"
)


def _squares(weights: _Numbers, centre: _Numbers) -> str:
    terms = enumerate(zip(weights, centre, strict=True), start=1)
    return " + ".join(f"{weight}*(x{axis} - {at})^2" for axis, (weight, at) in terms)


def _shekel(count: int) -> str:
    wells = _SHEKEL[:count]
    return "".join(f"-1/({_squares([1] * 4, centre)} + {offset})" for centre, offset in wells)


def _hartmann(wells: Sequence[tuple[_Numbers, _Numbers]]) -> str:
    pairs = zip(_HARTMANN_DEPTHS, wells, strict=True)
    return "".join(f"-{depth}*exp(-({_squares(*well)}))" for depth, well in pairs)


class Classic(FormulaSet):
    revision = 1
    title_of_all = "The classic set"
    formulas: ClassVar = [
        NamedFormula(
            "Branin", _BRANIN, "-5:10,0:15", 0.397887357729738, minimizer=[3.14159265, 2.275]
        ),
        NamedFormula(
            "Goldstein–Price", _GOLDSTEIN_PRICE, "-2:2", 3, "goldstein_price", minimizer=[0, -1]
        ),
        NamedFormula(
            "Six-hump camel",
            _CAMEL,
            "-3:3,-2:2",
            -1.031628453489877,
            "camel",
            minimizer=[0.08984201, -0.71265640],
        ),
        NamedFormula(
            "Shubert", _SHUBERT, "-10:10", -186.730908831024, minimizer=[-7.08350641, 4.85805688]
        ),
        NamedFormula(
            "Hartmann 3",
            _hartmann(_HARTMANN_3),
            "0:1",
            -3.862782147820755,
            minimizer=[0.114614, 0.555649, 0.852547],
        ),
        NamedFormula(
            "Hartmann 6",
            _hartmann(_HARTMANN_6),
            "0:1",
            -3.322368011415515,
            minimizer=[0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.6573],
        ),
        NamedFormula(
            "Shekel 5",
            _shekel(5),
            "0:10",
            -10.15319967905823,
            minimizer=[4.00004, 4.00013, 4.00004, 4.00013],
        ),
        NamedFormula(
            "Shekel 7",
            _shekel(7),
            "0:10",
            -10.40294056681866,
            minimizer=[4.00057, 4.00069, 3.99949, 3.99961],
        ),
        NamedFormula(
            "Shekel 10",
            _shekel(10),
            "0:10",
            -10.53640981669204,
            minimizer=[4.00075, 4.00059, 3.99966, 3.99951],
        ),
    ]

    @property
    def name(self) -> str:
        return "classic"
