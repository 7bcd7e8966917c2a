"""The 24 noiseless functions of BBOB, from the package `ioh`."""

from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field, computed_field

from globopt.extras import require, version_of
from globopt.problems.base import Problem, ProblemSet
from globopt.revisions import library
from globopt.settings import Uses

_FUNCTIONS = 24


class Bbob(ProblemSet):
    """Problems 1 to 24 are the first instance of each function, 25 to 48 the second, and so on."""

    revision = 1

    dimension: Annotated[int, Field(ge=2, le=100)] = 2
    instances: Annotated[int, Field(ge=1, le=1000)] = 5
    only: Annotated[int, Field(ge=1, le=_FUNCTIONS)] | None = None
    """The number of the one function to keep."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def version(self) -> str | None:
        return version_of("ioh")

    @property
    def name(self) -> str:
        return "bbob"

    @property
    def title(self) -> str:
        return f"BBOB {self.dimension}-D{f' f{self.only}' * bool(self.only)}"

    @property
    def size(self) -> int:
        return self.instances * (1 if self.only else _FUNCTIONS)

    def uses(self) -> Uses:
        return [library("ioh")]

    def instance(self, number: int) -> Problem:
        require("ioh", "problem=bbob", extra="bbob")
        instance, place = divmod(number - 1, 1 if self.only else _FUNCTIONS)
        function = _Function(self.only or place + 1, instance + 1, self.dimension)
        optimum = function.of_ioh.optimum
        return Problem(function, [(-5.0, 5.0)] * self.dimension, np.array(optimum.x), optimum.y)


class _Function:
    """Unlike ioh's own, it can be sent to another process."""

    def __init__(self, number: int, instance: int, dimension: int) -> None:
        self._identity = number, instance, dimension

    @cached_property
    def of_ioh(self) -> Any:
        import ioh

        return ioh.get_problem(*self._identity, ioh.ProblemClass.BBOB)

    def __call__(self, x: np.ndarray) -> float:
        return float(self.of_ioh(x))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._identity

    def load_code(self) -> None:
        self(np.zeros(self._identity[2]))
