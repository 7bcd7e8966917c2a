"""A set of problems that is a list of formulas with known minima."""

import re
from dataclasses import replace
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import Field, model_validator

from globopt.errors import unknown_name
from globopt.formula.parser import parse
from globopt.problems.base import Problem, Repeated
from globopt.problems.typed import formula_problem
from globopt.revisions import FORMULA_LANGUAGE
from globopt.settings import Uses


class NamedFormula(NamedTuple):
    title: str
    formula: str
    bounds: str
    minimum: float
    short_name: str = ""
    """Where the title would be long to type."""
    minimizer: list[float] | None = None
    """One of them, to the digits that are published."""

    @property
    def name(self) -> str:
        """As typed after problem.only=."""
        return self.short_name or _plain(self.title)


class FormulaSet(Repeated):
    formulas: ClassVar[list[NamedFormula]]
    title_of_all: ClassVar[str]

    only: Annotated[int, Field(ge=1)] | None = None
    """The number of the one problem to keep. Its name or its title may be given instead."""

    @model_validator(mode="before")
    @classmethod
    def _number_from_name(cls, options: Any) -> Any:
        """Only the number is kept, so that a name and its number are the same run."""
        given = options.get("only") if isinstance(options, dict) else None
        if not isinstance(given, str) or given.isdecimal():
            return options
        for number, named in enumerate(cls.formulas, start=1):
            if _plain(given) in (_plain(named.name), _plain(named.title)):
                return options | {"only": number}
        raise unknown_name("problem.only", given, [named.name for named in cls.formulas])

    @model_validator(mode="after")
    def _check_number(self) -> Self:
        if self.only and self.only > len(self.formulas):
            raise ValueError(
                f"problem.only must be from 1 to {len(self.formulas)}, not {self.only}."
            )
        return self

    @property
    def title(self) -> str:
        return self.formulas[self.only - 1].title if self.only else self.title_of_all

    @property
    def distinct(self) -> int:
        return 1 if self.only else len(self.formulas)

    def uses(self) -> Uses:
        return [FORMULA_LANGUAGE]

    def problem(self, place: int) -> Problem:
        named = self.formulas[self.only - 1 if self.only else place]
        problem = formula_problem(parse(named.formula), named.bounds)
        return replace(problem, minimum=named.minimum, minimizer=named.minimizer)


def _plain(name: str) -> str:
    """Without case, spaces, punctuation and any remark in brackets."""
    return re.sub(r"\(.*\)|[\W_]", "", name.casefold())
