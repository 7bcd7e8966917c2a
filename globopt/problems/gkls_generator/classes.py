"""The ten standard GKLS classes, and classes with parameters of the user's own."""

from numbers import Integral
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from globopt.errors import InputError
from globopt.problems.base import Problem, ProblemSet
from globopt.problems.gkls_generator.landscape import GLOBAL, generate
from globopt.problems.gkls_generator.value import Kind, gkls_function

Difficulty = Literal["simple", "hard"]

# (distance, radius). Barkalov et al. give none for N = 6: that row is this project's choice.
_GEOMETRY = {
    2: {"simple": (0.90, 0.2), "hard": (0.90, 0.1)},
    3: {"simple": (0.66, 0.2), "hard": (0.90, 0.2)},
    4: {"simple": (0.66, 0.2), "hard": (0.90, 0.2)},
    5: {"simple": (0.66, 0.3), "hard": (0.66, 0.2)},
    6: {"simple": (0.66, 0.3), "hard": (0.66, 0.2)},
}
_ACCURACY = {2: 1e-4, 3: 1e-6, 4: 1e-6, 5: 1e-7, 6: 1e-8}

_Fraction = Annotated[float, Field(gt=0, lt=1)]


class GklsClass(ProblemSet):
    """100 problems on [−1, 1]^N. A parameter left as None takes the standard class's value."""

    revision = 1

    dimension: Annotated[int, Field(ge=2, le=100)]
    difficulty: Difficulty = "simple"
    kind: Kind = "D"
    # One block of the random stream must hold the depths of all the basins.
    minima: Annotated[int, Field(ge=2, le=900)] = 10
    minimum: Annotated[float, Field(lt=0)] = -1.0
    distance: _Fraction | None = None
    radius: _Fraction | None = None
    accuracy: _Fraction | None = None

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if self.dimension not in _GEOMETRY and None in (self.distance, self.radius):
            raise ValueError(
                f"The standard GKLS classes have 2 to 6 dimensions. For {self.dimension}, "
                "give a distance and a radius too."
            )
        distance, radius = self._geometry
        if radius > distance / 2:
            raise ValueError(
                f"The radius must be at most half the distance, {distance / 2:g}, not {radius:g}."
            )
        return self

    @property
    def name(self) -> str:
        return f"gkls_{self.dimension}_{self.difficulty}"

    @property
    def title(self) -> str:
        """Names every departure from the standard class, so that none passes for it."""
        changed = self.model_dump(exclude_defaults=True, exclude={"dimension", "difficulty"})
        departures = ", ".join(f"{key} {value}" for key, value in changed.items())
        standard = f"GKLS {self.dimension}-D {self.difficulty.capitalize()}"
        return f"{standard} ({departures})" if departures else standard

    @property
    def size(self) -> int:
        return 100

    def instance(self, number: int) -> Problem:
        if not isinstance(number, Integral) or not 1 <= number <= self.size:
            raise InputError(f"GKLS problems are numbered from 1 to {self.size}, not {number!r}.")
        landscape = generate(
            int(number), self.dimension, self.minima, *self._geometry, self.minimum
        )
        return Problem(
            function=gkls_function(landscape, self.kind),
            bounds=[(-1.0, 1.0)] * self.dimension,
            minimizer=landscape.minimizers[GLOBAL],
            minimum=self.minimum,
            accuracy=self.accuracy or _ACCURACY.get(self.dimension, 10.0 ** -(self.dimension + 2)),
        )

    @property
    def _geometry(self) -> tuple[float, float]:
        return (
            self.distance or _GEOMETRY[self.dimension][self.difficulty][0],
            self.radius or _GEOMETRY[self.dimension][self.difficulty][1],
        )


def gkls(
    dimension: int,
    difficulty: Difficulty = "simple",
    index: int = 1,
    kind: Kind = "D",
    **parameters: Any,
) -> Problem:
    """Problem `index`, from 1 to 100, of a GKLS class on [−1, 1]^N.

    The result is callable and has `bounds`, `minimizer` and `minimum`. `kind` is "ND" (continuous),
    "D" (differentiable) or "D2" (twice differentiable). `parameters` replace the class's own:

    - `minima`: how many minimisers there are, the paraboloid's vertex among them;
    - `minimum`: the global minimum, below zero;
    - `distance`: from the vertex to the global minimiser;
    - `radius`: of the global minimiser's basin.
    """
    options = {"dimension": dimension, "difficulty": difficulty, "kind": kind, **parameters}
    return GklsClass.checked(options).instance(index)
