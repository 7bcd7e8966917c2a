"""What Hydra sets up round a job: its output folder, working folder, environment and logging.

The whole command is one job, however many runs it has. Nothing is set up that was not asked for.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path
from typing import Any

from hydra.core.utils import configure_log, env_override
from omegaconf import DictConfig, OmegaConf

from globopt.backends.mpi.environment import launched_ranks
from globopt.cli.hydra_keys import is_among
from globopt.cli.hydra_session import as_hydra_config, plain
from globopt.cli.quick_composer import Config
from globopt.errors import InputError
from globopt.experiments.catalogue import built_in_experiments
from globopt.files import prepare_folder

_USUAL_FOLDERS = {"results_dir": "results", "reports_dir": "reports"}
_LOGGING_KEYS = ("verbose", "job_logging", "hydra_logging")
# They log every step of a compilation or a plot. `hydra.verbose` can still name them.
_TALKATIVE = ("numba", "matplotlib", "fontTools", "PIL")


class HydraJob:
    def __init__(self, config: DictConfig, changed: dict[str, Any], *, is_sweep: bool) -> None:
        """`config` is the first run's, and `changed` are the keys of Hydra's that the user set."""
        self.config, self._changed, self._is_sweep = config, changed, is_sweep
        keys = ["sweep.dir", "run.dir"] if is_sweep else ["run.dir", "sweep.dir"]
        self._key = next((key for key in keys if key in changed), keys[0])
        self._is_dated = "${now:" in str(changed.get(self._key, "${now:"))
        with as_hydra_config(config):
            self.pinned = {key: OmegaConf.select(config.hydra, key) for key in [*keys, "job.name"]}
            self._changes_folder = bool(config.hydra.job.chdir)
            self.environment: dict[str, str] = plain(config.hydra.job.env_set, resolve=True)
        if not self.pinned[self._key]:
            raise InputError(f"hydra.{self._key} must name a folder.")
        self._folder = Path(self.pinned[self._key]).expanduser()
        self.pinned["runtime.output_dir"] = str(self._folder.absolute())
        for key, value in self.pinned.items():
            OmegaConf.update(config.hydra, key, value)

    def placed(self, config: Config, typed: list[str]) -> Config:
        """A run's config, with its results and reports in the output folder where that applies."""
        moved = {}
        for key, usual in _USUAL_FOLDERS.items():
            value = config.get(key)
            if self._changes_folder and value and isinstance(value, str | int):
                moved[key] = str(self._folder.absolute() / Path(str(value)).expanduser())
            elif self._key in self._changed and value == usual and key not in typed:
                moved[key] = str(self._folder / usual)
        return config | moved | (_with_inputs_anchored(config) if self._changes_folder else {})

    @contextmanager
    def entered(self, notify: Callable[[str], None]) -> Iterator[None]:
        if launched_ranks() > 1 and (self.environment or self._changes_folder):
            raise InputError(
                "hydra.job.env_set and hydra.job.chdir cannot reach ranks that have started "
                "already: set the variables or the folder before mpiexec or srun."
            )
        with ExitStack() as stack:
            stack.enter_context(as_hydra_config(self.config))
            try:
                self._set_up(stack, notify)
            except (InputError, OSError):
                raise
            except Exception as error:  # logging's configuration raises all kinds
                cause = " ".join(f"{error} {error.__cause__ or ''}".split())
                raise InputError(f"A key under hydra. is not valid: {cause}") from error
            yield

    def _set_up(self, stack: ExitStack, notify: Callable[[str], None]) -> None:
        settings = self.config.hydra
        if not isinstance(plain(settings.verbose), bool | str | list):
            raise InputError("hydra.verbose must be true, false or the names of loggers.")
        logs = any(is_among(key, _LOGGING_KEYS) for key in self._changed)
        handlers = plain(settings.job_logging).get("handlers") or {}
        needs_folder = (
            self._changes_folder
            or any(self._changed.get(key) for key in (self._key, "job.name", "output_subdir"))
            or (logs and any("filename" in handler for handler in handlers.values()))
        )
        if needs_folder:
            prepare_folder(self._folder, f"hydra.{self._key}")
            self._save_configs()
            is_new = self._is_dated and (self._changes_folder or self._key in self._changed)
            notify(
                f"Hydra's output folder is {self._folder}."
                + " It is the working folder too." * self._changes_folder
                + " Its name holds the time, so a later command finds no results in it." * is_new
            )
        if logs or needs_folder:
            stack.enter_context(logging_restored())
            for name in _TALKATIVE:
                logging.getLogger(name).setLevel(logging.WARNING)
            configure_log(settings.hydra_logging, settings.verbose)
            configure_log(settings.job_logging, settings.verbose)
        stack.enter_context(env_override(self.environment))
        if self._changes_folder:
            stack.enter_context(chdir(self._folder))

    def _save_configs(self) -> None:
        """Under the names that Hydra gives them."""
        whole, subfolder = plain(self.config), self.config.hydra.output_subdir
        files = {self._folder / "multirun.yaml": whole} if self._is_sweep else {}
        if subfolder is not None and (not self._is_sweep or "output_subdir" in self._changed):
            parts = {
                "config": {key: value for key, value in whole.items() if key != "hydra"},
                "hydra": {"hydra": whole["hydra"]},
                "overrides": whole["hydra"]["overrides"]["task"],
            }
            files |= {self._folder / subfolder / f"{name}.yaml": parts[name] for name in parts}
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(OmegaConf.to_yaml(content), encoding="utf-8")


def _with_inputs_anchored(config: Config) -> Config:
    """An experiment, a reference and a program's file are still found where the user named them."""
    anchored: Config = {}
    if (reference := config.get("reference")) and isinstance(reference, str):
        anchored["reference"] = str(Path(reference).expanduser().absolute())
    experiment, problem = config.get("experiment"), config.get("problem")
    if (
        isinstance(experiment, str)
        and experiment not in (*built_in_experiments(), "all")
        and Path(experiment).is_dir()
    ):
        anchored["experiment"] = str(Path(experiment).absolute())
    path = problem.get("path") if isinstance(problem, dict) else None
    if isinstance(problem, dict) and isinstance(path, str) and Path(path).exists():
        anchored["problem"] = problem | {"path": str(Path(path).absolute())}
    return anchored


@contextmanager
def logging_restored() -> Iterator[None]:
    root = logging.getLogger()
    level, handlers = root.level, list(root.handlers)
    try:
        yield
    finally:
        for handler in set(root.handlers).difference(handlers):
            handler.close()
        root.handlers[:] = handlers
        root.setLevel(level)
