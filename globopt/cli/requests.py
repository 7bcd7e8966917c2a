"""From a composed config to checked settings."""

from collections.abc import Callable, Iterable
from importlib import import_module
from inspect import isabstract
from typing import Any, TypeVar, cast

from globopt.backends.base import Backend
from globopt.backends.costs import Cost
from globopt.backends.mpi.environment import launched_ranks
from globopt.cli.arguments import BUILT_IN_CONFIGS
from globopt.cli.compose import CHOICES, FOLDER_KEYS, LAUNCHER, Config
from globopt.cli.own_code import OwnCode
from globopt.engine.limits import Limits
from globopt.engine.programs import backend_for, default_budget
from globopt.errors import InputError, unknown_name
from globopt.launchers.base import Launcher
from globopt.launchers.joblib import Joblib
from globopt.launchers.slurm.launcher import Slurm
from globopt.problems import plug_in as own_problems
from globopt.problems.base import ProblemSet
from globopt.problems.modifiers import Modifiers
from globopt.problems.targets import Target
from globopt.revisions import Revision
from globopt.runner.request import Request
from globopt.settings import Settings
from globopt.solver_api import plug_in as own_solvers
from globopt.solver_api.base import Solver
from globopt.tracebacks import described

SettingsT = TypeVar("SettingsT", bound=Settings)

_KEYS = ["solver", "problem", "backend", "cost", "target", "keep_trials", *Limits.model_fields]
_KEYS += ["modify", "history", "reference", "experiment", "scale", "wait", *FOLDER_KEYS]
_PLUG_INS: dict[str, Callable[..., Any]] = {
    "solver": own_solvers.plug_in,
    "problem": own_problems.plug_in,
}
# Read here or by other configs, and no part of the problems themselves.
_BESIDE_A_PROBLEM = ("count", "suggested")


def to_request(config: Config) -> Request:
    return to_requests([config])[0]


def to_requests(configs: Iterable[Config]) -> list[Request]:
    """Runs with the same options share a part, so that a set of problems is made once."""
    parts: dict[str, Any] = {}
    return [_request(config, parts) for config in configs]


def _request(config: Config, parts: dict[str, Any]) -> Request:
    definitions: dict[str, list[Revision]] = {}

    def part(base: type[SettingsT], group: str, *ignored: str) -> SettingsT:
        if (key := repr([group, config[CHOICES].get(group), config.get(group)])) not in parts:
            built, target = _build(base, group, config, *ignored), config[group]["_target_"]
            parts[key] = built, target.revisions(built) if isinstance(target, OwnCode) else None
        if parts[key][1]:
            definitions[group] = parts[key][1]
        return cast(SettingsT, parts[key][0])

    for key in config:
        if key not in (*_KEYS, CHOICES, LAUNCHER):
            raise unknown_name("key", key, _KEYS)
    problem = part(ProblemSet, "problem", *_BESIDE_A_PROBLEM)
    solver = part(Solver, "solver")
    if config.get("budget", 0) is None:
        config = {**config, "budget": default_budget(solver, getattr(problem, "dimension", 0))}
    return Request(
        solver=solver,
        problem=problem,
        backend=backend_for(solver, part(Backend, "backend")),
        cost=part(Cost, "cost"),
        target=part(Target, "target"),
        limits=Limits.checked({key: config[key] for key in Limits.model_fields if key in config}),
        count=_count(config["problem"].get("count"), problem.size),
        keep_trials=_switch("keep_trials", config.get("keep_trials", False)),
        modifiers=_modifiers(config.get("modify", {})),
        needs_history=_switch("history", config.get("history", False)),
        definitions=definitions,
    )


def to_launcher(config: Config) -> Launcher:
    settings = dict(config[LAUNCHER])
    kind, waits = settings.pop("_target_").rpartition(".")[2], config.get("wait", True)
    if not _switch("wait", waits) and kind != "SlurmLauncher":
        raise InputError("wait=false is for hydra/launcher=slurm: add that, or drop it.")
    if kind == "BasicLauncher":
        return Launcher()
    if launched_ranks() > 1:
        raise InputError("A launcher starts its own ranks: drop mpiexec or srun, or the launcher.")
    if kind == "JoblibLauncher":
        return Joblib(settings["n_jobs"])
    if kind == "SlurmLauncher":
        del settings["name"], settings["submitit_folder"]
        return Slurm(settings, waits=waits)
    raise InputError(f"globopt has no use for the {kind}: set hydra/launcher to slurm or joblib.")


def _build(base: type[SettingsT], group: str, config: Config, *ignored: str) -> SettingsT:
    options = config.get(group)
    if not isinstance(options, dict) or "_target_" not in options:
        raise InputError(
            f"The config has no {group} with a _target_. Choose one with {group}=NAME, "
            f"or in a file under `defaults`, as `- override {group}: NAME`."
        )
    given = options["_target_"]
    is_an_object = isinstance(given, OwnCode)
    path, chosen = (
        (given.name, given.code) if is_an_object else (str(given), _imported(given, group))
    )
    own = {key: value for key, value in options.items() if key not in ("_target_", *ignored)}
    if group in _PLUG_INS and not (isinstance(chosen, type) and issubclass(chosen, Settings)):
        name, target = (path, "") if is_an_object else _names(path, group, config)
        return _PLUG_INS[group](chosen, name, own, f"{group}.", target)  # type: ignore[no-any-return]
    if not (isinstance(chosen, type) and issubclass(chosen, base)) or isabstract(chosen):
        raise InputError(f"{path}, the _target_ of {group}, is not a complete {base.__name__}.")
    return chosen.checked(own, prefix=f"{group}.")


def _imported(path: object, group: str) -> Any:
    module, _, name = str(path).rpartition(".")
    try:
        return getattr(import_module(module), name)
    except Exception as error:  # a user's file may raise anything
        advice = " A file of your own must lie in the --config-dir or the working folder."
        raise InputError(
            f"Cannot import {path}, the _target_ of {group}: {described(error).rstrip('.')}."
            + advice * isinstance(error, ModuleNotFoundError)
        ) from error


def _names(path: str, group: str, config: Config) -> tuple[str, str]:
    """What a plug-in is called, and its `module:name`."""
    (module, _, name), choice = path.rpartition("."), config[CHOICES].get(group)
    # It is called what its YAML file is, unless that file was made for another.
    is_its_own = not (BUILT_IN_CONFIGS / group / f"{choice}.yaml").exists()
    return choice or name if is_its_own else name, f"{module}:{name}"


def _modifiers(given: Any) -> Modifiers:
    if not isinstance(given, dict):
        raise InputError(f"modify takes options, as in modify.noise=0.01, and not {given!r}.")
    return Modifiers.checked(given, prefix="modify.")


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
