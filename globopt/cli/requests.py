"""From a composed config to checked settings."""

from importlib import import_module
from inspect import isabstract
from typing import Any, TypeVar

from globopt.backends.base import Backend
from globopt.backends.costs import Cost
from globopt.cli.compose import FOLDER_KEYS, Config
from globopt.engine.limits import Limits
from globopt.engine.programs import backend_for
from globopt.errors import InputError, unknown_name
from globopt.problems.base import ProblemSet
from globopt.problems.targets import Target
from globopt.runner.request import Request
from globopt.settings import Settings
from globopt.solvers.base import Solver

SettingsT = TypeVar("SettingsT", bound=Settings)

_KEYS = ["solver", "problem", "backend", "cost", "target", "keep_trials", *Limits.model_fields]
_KEYS += ["experiment", "scale", *FOLDER_KEYS]
# Read here or by other configs, and no part of the problems themselves.
_BESIDE_A_PROBLEM = ("count", "suggested")


def to_request(config: Config) -> Request:
    for key in config:
        if key not in _KEYS:
            raise unknown_name("key", key, _KEYS)
    problem = _build(ProblemSet, "problem", config, *_BESIDE_A_PROBLEM)
    solver = _build(Solver, "solver", config)
    return Request(
        solver=solver,
        problem=problem,
        backend=backend_for(solver, _build(Backend, "backend", config)),
        cost=_build(Cost, "cost", config),
        target=_build(Target, "target", config),
        limits=Limits.checked({key: config[key] for key in Limits.model_fields if key in config}),
        count=_count(config["problem"].get("count"), problem.size),
        keep_trials=_switch("keep_trials", config.get("keep_trials", False)),
    )


def _build(base: type[SettingsT], group: str, config: Config, *ignored: str) -> SettingsT:
    options = config.get(group)
    if not isinstance(options, dict) or "_target_" not in options:
        raise InputError(
            f"The config has no {group} with a _target_. Choose one with {group}=NAME, "
            f"or in a file under `defaults`, as `- override {group}: NAME`."
        )
    path = str(options["_target_"])
    module, _, name = path.rpartition(".")
    try:
        chosen = getattr(import_module(module), name)
    except (ImportError, AttributeError, ValueError, TypeError, SyntaxError) as error:
        raise InputError(f"Cannot import {path}, the _target_ of {group}: {error}.") from error
    if not (isinstance(chosen, type) and issubclass(chosen, base)) or isabstract(chosen):
        raise InputError(f"{path}, the _target_ of {group}, is not a complete {base.__name__}.")
    own = {key: value for key, value in options.items() if key not in ("_target_", *ignored)}
    return chosen.checked(own, prefix=f"{group}.")


def _switch(key: str, given: Any) -> bool:
    if not isinstance(given, bool):
        raise InputError(f"{key} must be true or false, not {given!r}.")
    return given


def _count(given: Any, size: int) -> int:
    if given is None:
        return size
    if isinstance(given, bool) or given not in range(1, size + 1):
        raise InputError(f"problem.count must be a whole number from 1 to {size}, not {given!r}.")
    return int(given)
