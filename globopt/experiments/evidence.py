"""What an experiment's claims are written with. `docs/experiments.md` shows how."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

import numpy as np

ClaimFunction = TypeVar("ClaimFunction", bound=Callable[..., Any])

_TAIL = 0.025


class Answer(Enum):
    """Whether a claim holds, where that may be open. `&` and `|` join answers and truth values."""

    NO = 0
    UNSURE = 1
    YES = 2

    @classmethod
    def of(cls, given: Any) -> "Answer":
        return given if isinstance(given, Answer) else cls.YES if given else cls.NO

    def __and__(self, other: Any) -> "Answer":
        return Answer(min(self.value, Answer.of(other).value))

    def __or__(self, other: Any) -> "Answer":
        return Answer(max(self.value, Answer.of(other).value))

    def __invert__(self) -> "Answer":
        return Answer(Answer.YES.value - self.value)

    def __bool__(self) -> bool:
        raise TypeError("an Answer has three values: join answers with & and |")

    __rand__, __ror__ = __and__, __or__
    __array_ufunc__ = None  # so that a NumPy truth value on the left gives way to them


Finding = tuple[bool | Answer, str]
"""Whether a claim holds, and the figures that say so."""


def supported(holds: Any) -> Answer:
    """From a test of a table's `resampled` figures: a Series, or a DataFrame of several tests.

    A test is settled if it comes out the same across the 95% interval. All must hold.
    """
    shares = holds.to_numpy(dtype=float)[1:].reshape(len(holds) - 1, -1).mean(axis=0)
    if shares.min() <= _TAIL:
        return Answer.NO
    return Answer.YES if shares.min() >= 1 - _TAIL else Answer.UNSURE


def if_repeated(answer: Answer, table: Any) -> Answer:
    """Fewer than three problems or repeats give a time or a random figure no interval."""
    return answer if table.cells.problems.min() >= 3 else Answer.UNSURE


def under_every_choice(*answers: Any) -> Answer:
    """The answer that each of our choices gives, and unsure if they differ."""
    first, *others = {Answer.of(answer) for answer in answers}
    return Answer.UNSURE if others else first


def column_of(table: Any, name: str) -> Any:
    """One column's resampled figures, with a column for each row of the table."""
    return table.resampled.xs(name, axis=1, level="column")


def exponent_of(resampled: Any) -> Any:
    """For each resample, the exponent of the best-fitting power law in the columns' labels."""
    x, y = np.log(resampled.columns.to_numpy(dtype=float)), np.log(resampled)
    return (y * (x - np.mean(x))).sum(axis=1, skipna=False) / (len(x) * np.var(x))


def listed(values: Any, form: str = "{:.2f}") -> str:
    """A Series or a dictionary as "value (label), …"."""
    return ", ".join(f"{form.format(value)} ({label})" for label, value in values.items())


def estimated(resampled: Any, form: str = "{:.2f}") -> str:
    """Resampled figures as "value [low, high]". A DataFrame's columns are listed with labels."""
    if resampled.ndim > 1:
        return listed({label: estimated(each, form) for label, each in resampled.items()}, "{}")
    ends = resampled.iloc[1:].quantile([_TAIL, 1 - _TAIL])
    value, low, high = map(form.format, [resampled.iloc[0], *ends])
    return value if low == high else f"{value} [{low}, {high}]"


def ours(check: ClaimFunction) -> ClaimFunction:
    """Marks a claim as our own and not the work's."""
    vars(check)["is_ours"] = True
    return check


def by_convention(convention: str) -> Callable[[ClaimFunction], ClaimFunction]:
    """Marks a claim that is judged under a convention which the work does not print."""
    return _marker("convention", convention)


def on_stand_ins(stand_ins: str) -> Callable[[ClaimFunction], ClaimFunction]:
    """Marks a claim about problems that we lack. It is inconclusive, whatever ours give."""
    return _marker("stand_ins", stand_ins)


def _marker(name: str, text: str) -> Callable[[ClaimFunction], ClaimFunction]:
    def mark(check: ClaimFunction) -> ClaimFunction:
        vars(check)[name] = text
        return check

    return mark
