"""Stand-ins for the five functions on [−3, 3]² that Pestova and Korotchenko do not name.

They maximise, so each formula here is the negative of the function that stands in. The minima are
roots of the gradient, found to 30 digits.
"""

from typing import ClassVar

from globopt.problems.formula_set import FormulaSet, NamedFormula

_FUNCTIONS = [
    (
        "Goldstein–Price",
        "(1 + (x + y + 1)^2 (19 - 14x + 3x^2 - 14y + 6xy + 3y^2))"
        " * (30 + (2x - 3y)^2 (18 - 32x + 12x^2 + 48y - 36xy + 27y^2))",
        3,
    ),
    ("Rosenbrock", "100(y - x^2)^2 + (1 - x)^2", 0),
    ("Six-hump camel", "(4 - 2.1x^2 + x^4/3) x^2 + xy + (4y^2 - 4) y^2", -1.0316284534898774),
    (
        "Peaks",
        "10(x/5 - x^3 - y^5) exp(-x^2 - y^2) - 3(1 - x)^2 exp(-x^2 - (y + 1)^2)"
        " + exp(-(x + 1)^2 - y^2)/3",
        -8.106213589442337,
    ),
    ("Michalewicz", "-sin(x) sin(x^2/pi)^20 - sin(y) sin(2y^2/pi)^20", -1.8013034100985525),
]
_SHORT_NAMES = {"Goldstein–Price": "goldstein_price", "Six-hump camel": "camel"}


class StandIns(FormulaSet):
    revision = 1
    title_of_all = "Five stand-ins for Pestova's functions"
    formulas: ClassVar = [
        NamedFormula(f"{name} (a stand-in)", formula, "-3:3", minimum, _SHORT_NAMES.get(name, ""))
        for name, formula, minimum in _FUNCTIONS
    ]

    @property
    def name(self) -> str:
        return "pestova"
