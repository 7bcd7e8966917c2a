"""The ten tests of Antonova's report. Tests 8 and 9 are as printed, and are not Rosenbrock's."""

import math
from typing import ClassVar

from globopt.problems.formula_set import FormulaSet, NamedFormula

_TESTS = [
    ("4x^2 + 8y^3 + 16x", 15, -27016),
    ("x^3 - y^6 + 2xy - 10", 20, -64008810),
    ("cos(4y - 1) * x", 5, -5),
    ("cos(0.1y) + 12x - x^2 + 6", 5, math.cos(0.5) - 79),
    ("4x^2 + 8y^3 + 16x", 10, -8016),
    ("(x + 2y - 7)^2 + (2x + y - 5)^2", 1000, 0),
    ("sin(x + y) + (x - y)^2 - 1.5x + 2.5y + 1", 1000, -1000.516104791411),
    ("100(y - x^2)^2 + (1 - x^2)", 1000, -999.0025),
    ("100(y - x^3)^2 - (1 - x)^2", 1000, -121.000013444443),
    ("2x^2 - 1.05x^4 + x^6/6 + xy + y^2", 1000, 0),
]


class Lab(FormulaSet):
    revision = 1
    title_of_all = "Antonova's ten tests"
    formulas: ClassVar = [
        NamedFormula(
            f"Antonova's test {number}",
            formula,
            f"-{half_side}:{half_side}",
            minimum,
            f"test{number}",
        )
        for number, (formula, half_side, minimum) in enumerate(_TESTS, start=1)
    ]

    @property
    def name(self) -> str:
        return "lab"
