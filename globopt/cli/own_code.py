"""A solver or problems that `benchmark` is given as objects, in place of a config's name."""

import inspect
import math
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import yaml

from globopt.errors import InputError
from globopt.problems.base import Problem, ProblemSet
from globopt.programs.convex import Program
from globopt.revisions import Revision
from globopt.runner.definitions import Definitions
from globopt.settings import Part, Settings, is_built_in
from globopt.solver_api.base import BoxSolver

# The names that globopt takes for itself.
_RESERVED = {
    "solver": ["seed", "budget", *BoxSolver.model_fields],
    "problem": ["count", "suggested"],
}
_MOST_FUNCTIONS_IN_A_NAME = 3


@dataclass(frozen=True, eq=False)
class OwnCode:
    """It stands as the `_target_` of a composed config."""

    group: str
    name: str
    code: Callable[..., Any] = field(repr=False)
    warn: Callable[[str], None] = field(repr=False)

    def config_text(self, options: Collection[str]) -> str:
        """The YAML file that a user would write: its plain defaults, and those `options` it has."""
        defaults, takes_any = self._parameters()
        config: dict[str, Any] = {"_target_": self.name.replace("$", "")}
        config |= {name: value for name, value in defaults.items() if _is_plain(value)}
        own = [*defaults, *(BoxSolver.model_fields if self.group == "solver" else ())]
        config |= {name: "???" for name in options if takes_any or name in own}
        return str(yaml.safe_dump(config | ({"count": None} if self.group == "problem" else {})))

    def revisions(self, part: Settings) -> list[Revision]:
        """They name the runs of the `part` that was made of this code."""
        definitions = Definitions()
        definitions.add(self.name, self.code)
        if isinstance(part, ProblemSet) and not isinstance(self.code, type):
            # A function may have read its problems from a file, or drawn them without a seed.
            made = [part.instance(number + 1) for number in range(part.size)]
            definitions.add(self.name, made, is_strict=False)
        if definitions.unreadable:
            self.warn(
                f"The results of {self.name} are never reused, since globopt cannot tell if "
                f"{definitions.unreadable[0]} has changed. Make it within the function that uses "
                "it, or move the code to a file and name that in a config."
            )
        return [Revision(f"{self.group}._target_", self.name), *definitions.revisions(self.group)]

    def _parameters(self) -> tuple[dict[str, Any], bool]:
        """The default of each option, and whether it takes any other too."""
        if isinstance(self.code, type) and issubclass(self.code, Settings):
            names = dict.fromkeys(self.code.option_fields(), inspect.Parameter.empty)
            return names, self.code.model_config.get("extra") == "allow"
        try:
            parameters = list(inspect.signature(self.code).parameters.values())
        except (TypeError, ValueError) as error:
            raise InputError(f"Cannot call {self.name}: {error}. Wrap it in a function.") from None
        leading = 0 if self.group == "problem" else 1 if _is_a_class(self.code) else 3
        defaults = {
            each.name: each.default
            for each in parameters[leading:]
            if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
            and each.name not in _RESERVED[self.group]
            and not each.name.startswith("_")
        }
        return defaults, any(each.kind == each.VAR_KEYWORD for each in parameters)


def own_code(group: str, given: Any, name: str | None, warn: Callable[[str], None]) -> OwnCode:
    """`name` is the user's choice, if there is one."""
    if group == "problem" and (problems := as_problems(given)):
        return OwnCode(group, name or _name_of_problems(problems), partial(_set_of, problems), warn)
    if not callable(given) or is_a_problem(given):
        forms = {
            "solver": "a name, a function solve(fun, bounds, budget) or a class with ask and tell",
            "problem": "a name, a Problem, a list of them or a function that returns one",
        }
        advice = " Give the class, not an instance." * hasattr(given, "ask")
        raise InputError(f"{group} must be {forms[group]}, not {given!r}.{advice}")
    if group == "problem" and _takes_a_point(given):
        raise InputError(
            f"{_name_of(given) or 'That'} looks like an objective: give Problem(function, bounds), "
            "from globopt.problems."
        )
    if isinstance(given, type) and issubclass(given, Part):
        stated = getattr(given, "name", None)
        if name not in (None, stated) or not any(
            "name" in vars(each) for each in given.__mro__ if not is_built_in(each)
        ):
            raise InputError(f'{given.__name__} names itself: give the class a line name = "...".')
        name = stated
    return OwnCode(group, name or _name_of(given) or group, given, warn)


def is_a_problem(given: Any) -> bool:
    return isinstance(given, Problem | Program)


def as_problems(given: Any) -> list[Any]:
    """Empty unless it is a problem, or a list that holds nothing else."""
    listed = list(given) if isinstance(given, list | tuple) else [given]
    return listed if all(map(is_a_problem, listed)) else []


def _set_of(problems: list[Any]) -> list[Any]:
    return problems


def _is_a_class(code: Any) -> bool:
    return isinstance(code.func if isinstance(code, partial) else code, type)


def _takes_a_point(code: Any) -> bool:
    with suppress(TypeError, ValueError, StopIteration):
        first = next(iter(inspect.signature(code).parameters.values()))
        return first.name == "x" and first.default is first.empty
    return False


def _name_of(code: Any) -> str | None:
    while isinstance(code, partial):
        code = code.func
    name = getattr(code, "__name__", type(code).__name__)
    return name if name.isidentifier() else None


def _name_of_problems(problems: list[Any]) -> str:
    functions = [getattr(each, "function", None) for each in problems]
    are_named = all(isinstance(each, partial) or hasattr(each, "__name__") for each in functions)
    names = list(dict.fromkeys(map(_name_of, functions)))
    if are_named and all(names) and len(names) <= _MOST_FUNCTIONS_IN_A_NAME:
        return "+".join(map(str, names))
    return "problems"


def _is_plain(value: Any) -> bool:
    """Whether it comes back from a config as it went in. Any other stays the code's own default."""
    if type(value) is str:
        return bool(re.fullmatch(r"[A-Za-z_]\w*", value))
    return value is None or (type(value) in (bool, int, float) and math.isfinite(value))
