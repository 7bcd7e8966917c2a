"""A user's own problems: a function that returns a list of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, SupportsIndex

import cloudpickle
import numpy as np
from pydantic import ConfigDict, PrivateAttr

from globopt.errors import InputError
from globopt.problems.base import Problem, ProblemSet
from globopt.problems.box import Box
from globopt.programs.convex import Program
from globopt.settings import check_options, path_of
from globopt.tracebacks import described

# The reach of `target=box` along each side, for a problem that gives no accuracy.
_REACH = 0.01


class _PlugIn(ProblemSet):
    model_config = ConfigDict(extra="allow")
    _problems: list[Problem] = PrivateAttr()
    _name: str = PrivateAttr()
    _target: str = PrivateAttr()
    _code: Any = PrivateAttr()

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Problems that hold a lock, an open file or a C library are made again in a job."""
        try:
            cloudpickle.dumps(self._problems)
        except Exception:
            return plug_in, (self._code, self._name, self.model_extra or {}, "", self._target)
        return super().__reduce_ex__(protocol)

    @property
    def name(self) -> str:
        return self._name

    @property
    def title(self) -> str:
        options = ", ".join(f"{key} {value}" for key, value in (self.model_extra or {}).items())
        return f"{self._name} ({options})" if options else self._name

    def user_code(self) -> list[str]:
        return [path_of(self._code), *filter(None, [self._target])]

    @property
    def size(self) -> int:
        return len(self._problems)

    def instance(self, number: int) -> Problem:
        return self._problems[number - 1]


def plug_in(
    code: Any, name: str, options: Mapping[str, Any], prefix: str = "", target: str = ""
) -> ProblemSet:
    """`target` is the `module:name` that a config gave, which a wrapper may hide."""
    if not callable(code):
        raise InputError(f"The problem set {name} must be a function that returns its problems.")
    check_options(code, [], options, prefix)
    try:
        given = code(**options)
        listed = list(given) if np.iterable(given) else [given]
    except Exception as error:
        raise InputError(f"The problem set {name} raised {described(error)}.") from error
    if not listed:
        raise InputError(f"The problem set {name} is empty.")
    problems = _PlugIn.checked(options, prefix)
    problems._name, problems._code, problems._problems = name, code, []
    problems._target = target
    for number, problem in enumerate(listed, start=1):
        try:
            problems._problems.append(_checked(problem))
        except (ValueError, TypeError) as error:
            raise InputError(f"In problem {number} of {name}: {error}") from error
    return problems


def _checked(problem: Any) -> Problem:
    if isinstance(problem, Program):
        return Problem(problem, [])
    if not isinstance(problem, Problem) or not callable(problem.function):
        raise InputError(f"it must be a globopt.problems.Problem of a function, not {problem!r}.")
    box = Box.checked(problem.bounds)
    if problem.minimum is not None and not np.isfinite(float(problem.minimum)):
        raise InputError(f"the minimum must be a finite number, not {problem.minimum}.")
    if problem.minimizer is None:
        return problem
    point = np.array(problem.minimizer, dtype=float, ndmin=1)
    if point.shape != box.lower.shape or not ((box.lower <= point) & (point <= box.upper)).all():
        raise InputError(f"the minimizer {point.tolist()} is not a point within the bounds.")
    return replace(problem, minimizer=point, accuracy=problem.accuracy or _REACH**box.dimension)
