"""The interval method's settings."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from globopt.errors import TooManyVariablesError
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.interval.search import IntervalSearch

_MAX_DIMENSION = 100


class Interval(SingleLevelSolver):
    name = "interval"
    revision = 2
    needs_formula = True

    eps: Annotated[float, Field(ge=0)] = 1e-6
    """A box is a result when its lower bound is this near the best value."""

    width: Annotated[float, Field(ge=0)] = 0.0
    """Or when its longest side is at most this. The slides use one ε for both, and advise 0.02."""

    midpoint: bool = True
    """Discard a box whose lower bound is above the best value at a midpoint."""

    monotonicity: bool = True
    """Discard a box in which the function is monotone, but for a face on the domain's edge."""

    convexity: bool = True
    """Likewise where it is concave along an axis."""

    centred: bool = True
    """Tighten the bounds with the mean-value form."""

    @model_validator(mode="after")
    def _check_refine(self) -> Self:
        if self.refine:
            raise ValueError("interval takes no refine, which would prove nothing: lower eps.")
        return self

    def check(self, dimension: int) -> None:
        if dimension > _MAX_DIMENSION:
            raise TooManyVariablesError(
                f"interval takes at most {_MAX_DIMENSION} variables, not {dimension}, "
                "and no other method proves a bound"
            )

    def start(self, spec: SearchSpec) -> Search:
        return IntervalSearch(
            spec,
            eps=self.eps,
            width=self.width,
            uses_midpoint=self.midpoint,
            uses_monotonicity=self.monotonicity,
            uses_convexity=self.convexity,
            uses_centred=self.centred,
        )
