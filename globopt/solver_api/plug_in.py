"""A user's own solver: a function that solves, or a class that asks and is told."""

import inspect
from collections.abc import Callable, Mapping, Sized
from functools import partial
from typing import Any

from pydantic import ConfigDict, PrivateAttr

from globopt.errors import InputError
from globopt.settings import check_options, path_of
from globopt.solver_api.self_driven import SelfDrivenSolver, Trials, small_seed


class _PlugIn(SelfDrivenSolver):
    """Options that it does not know are the user's code's."""

    model_config = ConfigDict(extra="allow")
    _code: Callable[..., Any] = PrivateAttr()
    _name: str = PrivateAttr()
    _target: str = PrivateAttr()

    @property
    def name(self) -> str:  # type: ignore[override]
        return self._name

    def user_code(self) -> list[str]:
        return [path_of(self._code), *filter(None, [self._target])]

    def _call(self, trials: Trials, *arguments: Any) -> Any:
        offered = {"seed": small_seed(trials.spec.seed), "budget": trials.left}
        later = list(inspect.signature(self._code).parameters)[len(arguments) :]
        taken = {name: value for name, value in offered.items() if name in later}
        return self._code(*arguments, **taken, **self.model_extra or {})


class _Solving(_PlugIn):
    def drive(self, trials: Trials) -> None:
        self._call(trials, trials, trials.bounds, trials.left)


class _Asking(_PlugIn):
    makes_batches = True

    def drive(self, trials: Trials) -> None:
        search = self._call(trials, trials.bounds)
        takes_a_count = _takes_an_argument(search.ask)
        while True:
            points = search.ask(min(trials.spec.p, trials.left)) if takes_a_count else search.ask()
            if not isinstance(points, Sized):
                raise InputError(
                    f"ask of {self.name} must return a list of points, "
                    f"not a {type(points).__name__}."
                )
            if not len(points):
                return
            search.tell(points, trials.generation(points))


def _takes_an_argument(method: Callable[..., Any]) -> bool:
    try:
        return bool(inspect.signature(method).parameters)
    except ValueError:  # compiled code may have no signature
        return True


def plug_in(
    code: Any, name: str, options: Mapping[str, Any], prefix: str = "", target: str = ""
) -> SelfDrivenSolver:
    """`prefix` is what stands before the options' names in a config.

    `target` is the `module:name` that the config gave, which a wrapper may hide.
    """
    kind = code.func if isinstance(code, partial) else code
    asks = isinstance(kind, type)
    if not callable(code) or (asks and not (hasattr(kind, "ask") and hasattr(kind, "tell"))):
        raise InputError(
            f"The solver {name} must be a function solve(fun, bounds, budget), "
            "or a class with the methods ask and tell."
        )
    solver = (_Asking if asks else _Solving).checked(options, prefix)
    leading = ["bounds"] if asks else ["fun", "bounds", "budget"]
    check_options(code, leading, solver.model_extra or {}, prefix, offered=("seed", "budget"))
    solver._code, solver._name, solver._target = code, name, target
    return solver
