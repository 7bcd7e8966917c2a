"""A problem, and a numbered set of problems to benchmark on."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any

from numpy.typing import ArrayLike
from pydantic import Field

from globopt.settings import Versioned


@dataclass(frozen=True, eq=False)
class Problem:
    """An objective on a box, with its solution where that is known."""

    function: Callable[[Any], Any] = field(repr=False)
    bounds: list[tuple[float, float]]
    minimizer: Any = None
    minimum: float | Fraction | None = None
    accuracy: float | None = field(default=None, repr=False)
    """Δ, which sets the size of a target around the minimiser."""

    def __call__(self, x: ArrayLike) -> Any:
        return self.function(x)


class ProblemSet(Versioned):
    """Problems numbered from 1 to `size`."""

    @property
    @abstractmethod
    def name(self) -> str:
        """As in configs and in the `problem` column of results."""

    @property
    def title(self) -> str:
        """The heading of its column in a report."""
        return self.name

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    def distinct(self) -> int:
        """How many different problems there are. The rest are repeats of them."""
        return self.size

    @abstractmethod
    def instance(self, number: int) -> Problem: ...


class Repeated(ProblemSet):
    """A few problems, each solved several times: for the spread of times, or of random trials."""

    repeats: Annotated[int, Field(ge=1, le=10_000)] = 1

    @property
    @abstractmethod
    def distinct(self) -> int: ...

    @abstractmethod
    def problem(self, place: int) -> Problem:
        """Counted from 0."""

    @property
    def size(self) -> int:
        return self.distinct * self.repeats

    def instance(self, number: int) -> Problem:
        return self.problem((number - 1) % self.distinct)
