"""One typed formula, solved and drawn: what the `solve` command and the web page share."""

import math
from typing import Any

from globopt.api import minimize
from globopt.formula.parser import parse
from globopt.problems.box import Box
from globopt.problems.typed import formula_problem
from globopt.runner.trace import Tracer

_MOST_TRIALS_TO_DRAW = 20_000
_KEPT = ("nfev", "nit", "nonfinite", "success", "status", "message", "seconds")


class FormulaRun:
    def __init__(self, text: str, bounds: Any, *, maximize: bool) -> None:
        formula, self._sign = parse(text), -1 if maximize else 1
        self._shown = formula_problem(formula, bounds)
        self._minimised = formula_problem(formula.negated(), bounds) if maximize else self._shown
        unnamed = [f"x{axis + 1}" for axis in range(len(self._shown.bounds))]
        self.variables = list(formula.variables) or unnamed

    def solve(self, options: dict[str, Any]) -> dict[str, Any]:
        """The result in the formula's own sense, with None for a number that is not finite."""
        result = minimize(self._minimised, **options)
        fields = {
            "variables": self.variables,
            "x": result.x.tolist(),
            "fun": self._with_sign(result.fun),
        }
        if "lower_bound" in result:
            fields["lower_bound" if self._sign > 0 else "upper_bound"] = self._with_sign(
                result.lower_bound
            )
        fields |= {key: result[key] for key in (*_KEPT, "boxes") if key in result}
        return fields | {"timing": "measured", "method": options["method"]}

    def trace(self, options: dict[str, Any]) -> dict[str, Any]:
        """Noting each trial would spoil the time, so for this the search is made a second time."""
        tracer = Tracer(self._minimised.function, _MOST_TRIALS_TO_DRAW)
        in_this_thread: dict[str, Any] = options | {"backend": "serial"}
        minimize(tracer, self._minimised.bounds, **in_this_thread)
        records = [(trial, self._sign * value) for trial, value in tracer.records]
        trace = tracer.trace(Box.checked(self._minimised.bounds), shown=self._shown.function)
        return trace | {"records": records}

    def _with_sign(self, value: float) -> float | None:
        return self._sign * value + 0.0 if math.isfinite(value) else None
