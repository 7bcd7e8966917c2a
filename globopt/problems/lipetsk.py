"""The functions of the Lipetsk slides. Two are lost, and have stand-ins with the same minima."""

from typing import ClassVar

from globopt.problems.formula_set import FormulaSet, NamedFormula


class Lipetsk(FormulaSet):
    revision = 1
    title_of_all = "The four functions for the Lipetsk slides"
    formulas: ClassVar = [
        NamedFormula("The slides' quadratic", "x^2 + 2xy + 3y^2 + 2x", "-5:5", -1.5, "quadratic"),
        NamedFormula(
            "A stand-in for their second function",
            "((x - 0.8)^2 + (y - 8.14)^2)/4 - 3cos(2(x - 0.8)) - 2cos(2(y - 8.14))",
            "0:10",
            -5,
            "second",
        ),
        NamedFormula(
            "A stand-in for their third",
            "x^2 + y^2 - cos(2pi*x) - cos(2pi*y) - 1",
            "-4:5",
            -3,
            "third",
        ),
        NamedFormula(
            "The function in their screenshots",
            "sin(x + y) - cos(x - y)",
            "-5:5",
            -2,
            "screenshots",
        ),
    ]

    @property
    def name(self) -> str:
        return "lipetsk"
