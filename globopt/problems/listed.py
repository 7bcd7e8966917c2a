"""A set of problems that is a list of formulas with known minima."""

from dataclasses import replace
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import Field, model_validator

from globopt.formula.parser import parse
from globopt.problems.base import Problem, Repeated
from globopt.problems.typed import formula_problem


class Entry(NamedTuple):
    title: str
    formula: str
    bounds: str
    minimum: float


class Listed(Repeated):
    entries: ClassVar[list[Entry]]
    title_of_all: ClassVar[str]

    only: Annotated[int, Field(ge=1)] | None = None
    """The number of the one problem to keep."""

    @model_validator(mode="after")
    def _check_number(self) -> Self:
        if self.only and self.only > len(self.entries):
            raise ValueError(
                f"problem.only must be from 1 to {len(self.entries)}, not {self.only}."
            )
        return self

    @property
    def title(self) -> str:
        return self.entries[self.only - 1].title if self.only else self.title_of_all

    @property
    def distinct(self) -> int:
        return 1 if self.only else len(self.entries)

    def problem(self, place: int) -> Problem:
        entry = self.entries[self.only - 1 if self.only else place]
        return replace(formula_problem(parse(entry.formula), entry.bounds), minimum=entry.minimum)
