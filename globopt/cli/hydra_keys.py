"""Hydra's own keys. Each that the user changes is either honoured, or refused with what to use."""

from collections.abc import Iterator, Sequence
from typing import Any

import hydra
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig

from globopt.cli.hydra_session import plain
from globopt.cli.interpolations import overlap
from globopt.errors import InputError

_HONOURED = (
    *("run.dir", "sweep.dir", "output_subdir", "mode", "searchpath", "sweeper.params"),
    *("job.name", "job.chdir", "job.env_set", "job.env_copy", "job.config"),
    *("verbose", "job_logging", "hydra_logging", "help", "hydra_help"),
)
_FILLED_IN = (
    "runtime",
    "overrides",
    "job.override_dirname",
    "job.config_name",
    "job.id",
    "job.num",
)
# These ask for what globopt does anyway.
_ALREADY_SO = {"sweep.subdir": (".", ""), "launcher.backend": ("loky", "multiprocessing")}
_PLUG_INS = ("launcher._target_", "sweeper._target_")
_LAUNCHERS = {
    "JoblibLauncher": "joblib",
    "SlurmLauncher": "submitit_slurm",
    "BasicLauncher": "basic",
}
_OF_A_LAUNCHER = {"joblib": ["launcher.n_jobs"], "submitit_slurm": ["launcher"]}

# The first that fits is given.
_ADVICE = {
    "sweep.subdir": "the runs of a sweep share one folder, so set hydra.sweep.dir or results_dir.",
    "sweeper.max_batch_size": "to limit the jobs that run at once, set hydra.launcher.n_jobs "
    "with joblib, or hydra.launcher.array_parallelism with slurm.",
    "sweeper": "a sweep runs every combination, so use hydra/sweeper=basic, with lists or range().",
    "callbacks": "the runs are not Hydra's jobs. Read results_dir with globopt.load_results.",
    "launcher.name": "jobs are found again by their names, so set hydra.launcher.comment.",
    "launcher.submitit_folder": "the jobs' logs lie in the results folder, so set results_dir.",
    "launcher": "set hydra/launcher to slurm or joblib. The latter takes only n_jobs.",
}


def changed_keys(config: DictConfig) -> dict[str, Any]:
    """Hydra's keys that are not at their defaults, unresolved and without the prefix `hydra.`."""
    given = dict(_leaves(plain(config.hydra)))
    launcher = f"hydra/launcher={_launcher_of(given)}"
    usual = dict(_leaves(plain(hydra.compose(None, [launcher], return_hydra_config=True).hydra)))
    return {
        key: given.get(key)
        for key in {**given, **usual}
        if given.get(key) != usual.get(key) and not is_among(key, _FILLED_IN)
    }


def check_keys(config: DictConfig, changed: dict[str, Any], typed: Sequence[Override]) -> None:
    for key in (override.key_or_group for override in typed):
        if key.startswith("hydra.") and is_among(key.removeprefix("hydra."), _FILLED_IN):
            raise InputError(f"{key} is filled in by Hydra: drop it.")
    launcher = _launcher_of(dict(_leaves(plain(config.hydra))))
    honoured = (*_HONOURED, *_OF_A_LAUNCHER.get(launcher, ()))
    for key, value in sorted(changed.items(), key=lambda item: item[0] not in _PLUG_INS):
        is_honoured = is_among(key, honoured) and key not in _ADVICE
        if not is_honoured and value not in _ALREADY_SO.get(key, ()):
            fitting = (text for start, text in _ADVICE.items() if is_among(key, [start]))
            is_named = key in _PLUG_INS and value
            what = f"the {str(value).rpartition('.')[2]}" if is_named else f"hydra.{key}={value}"
            raise InputError(f"globopt has no use for {what}: {next(fitting, 'drop it.')}")


def is_among(key: str, starts: Sequence[str]) -> bool:
    return any(len(key) >= len(start) and overlap(key, start) for start in starts)


def _launcher_of(leaves: dict[str, Any]) -> str:
    return _LAUNCHERS.get(str(leaves.get("launcher._target_")).rpartition(".")[2], "basic")


def _leaves(node: dict[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in node.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
