"""The block-nested scheme of Barkalov et al., section 3.2, with AGP at every level.

The variables are cut into consecutive blocks u₁ … u_M, and min φ = min over u₁ … min over u_M of φ.
"""

from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, field_validator

from globopt.errors import UnsuitableError
from globopt.settings import Uses
from globopt.solver_api.base import BoxSolver, Level
from globopt.solvers.agp.solver import Accuracy, Agp, Depth, Reliability, Start
from globopt.topology import Topology

Value = TypeVar("Value")
_Count = Annotated[int, Field(ge=1, le=100_000)]
MOST_LEVELS = 64


class Nested(BoxSolver):
    name = "nested"
    revision = 1

    blocks: Annotated[tuple[_Count, ...], Field(min_length=1, max_length=MOST_LEVELS)] | None = None
    """The variables in each block, outermost first. None is two halves."""

    r: Reliability | tuple[Reliability, ...] = 4.5
    """One for all levels, or one for each."""

    eps: Accuracy | tuple[Accuracy | None, ...] | None = None
    """Likewise. None is 0.01, or 0 at the outermost level when there is a target."""

    m: Depth = 10

    pi: tuple[_Count, ...] = ()
    """π: the subproblems that a search has under way at once, at each level from the outermost.
    Levels left out have 1, and the innermost has p trials."""

    asynchronous: bool = False
    """A child that finishes its subproblem gets the next at once, and waits for no sibling."""

    start: Start = "centre"
    """The first iteration of every search, as in agp."""

    @field_validator("pi", mode="before")
    @classmethod
    def _from_one_number(cls, given: Any) -> Any:
        return (given,) if isinstance(given, int) else given

    @field_validator("pi")
    @classmethod
    def _without_closing_ones(cls, pi: tuple[int, ...]) -> tuple[int, ...]:
        while pi[-1:] == (1,):  # so that one run has one name
            pi = pi[:-1]
        return pi

    def uses(self) -> Uses:
        return [*super().uses(), Agp]

    def levels(self, dimension: int, p: int) -> list[Level]:
        blocks = self.blocks or tuple(filter(None, ((dimension + 1) // 2, dimension // 2)))
        if sum(blocks) != dimension:
            raise UnsuitableError(
                f"blocks must add up to the {dimension} free variables, not {list(blocks)}."
            )
        if len(self.pi) >= len(blocks):
            raise UnsuitableError(
                f"pi has an entry for each block but the last, where p applies: "
                f"give at most {len(blocks) - 1}, not {list(self.pi)}."
            )
        reliabilities, accuracies = _each("r", self.r, blocks), _each("eps", self.eps, blocks)
        levels = []
        for place, block in enumerate(blocks):
            shared = self.model_dump(include={"m", "refine", "start"})
            agp = Agp(r=reliabilities[place], eps=accuracies[place], **shared)
            agp.check(block)
            asynchronous = self.asynchronous and place < len(blocks) - 1
            levels.append(Level(agp, block, asynchronous))
        return levels

    def topology(self, p: int) -> Topology:
        return Topology(self.pi, p)

    def sequential(self) -> Self:
        return self.model_copy(update={"pi": ()})


def _each(option: str, given: Value | tuple[Value, ...], blocks: tuple[int, ...]) -> list[Value]:
    if not isinstance(given, tuple):
        return [given] * len(blocks)
    if len(given) != len(blocks):
        raise UnsuitableError(
            f"{option} needs one value, or one for each of the {len(blocks)} blocks, "
            f"not {list(given)}."
        )
    return list(given)
