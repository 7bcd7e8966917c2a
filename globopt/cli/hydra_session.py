"""Hydra, started on globopt's configs and the user's, with its errors put in plain words."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import hydra
from hydra.core.config_loader import ConfigLoader
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
from yaml import YAMLError

from globopt.cli.arguments import Arguments
from globopt.cli.config_files import gathered_configs
from globopt.cli.overrides import OverrideReader
from globopt.errors import InputError, unknown_name


@dataclass(frozen=True)
class HydraSession:
    name: str
    """Of the config to start from."""
    folder: Path
    loader: ConfigLoader
    reader: OverrideReader
    started_in: Path

    def compose(self, words: Sequence[str], number: int = 0) -> DictConfig:
        """By Hydra alone, with its own part. `number` is the run's place in a sweep."""
        try:
            config = hydra.compose(self.name, list(words), return_hydra_config=True)
        except HydraException as error:
            misspelt = re.match(r"Could not override '([^']+)'\.\s+To append", str(error))
            if not misspelt:
                raise
            raise unknown_name("key", misspelt[1], self._keys_beside(misspelt[1], words)) from None
        except OmegaConfBaseException:
            raise
        except KeyError as error:  # Hydra looks each name up without a check
            raise InputError(f"hydra.job.env_copy names {error}, which is not set.") from None
        config.hydra.job.num, config.hydra.job.id = number, str(number)
        config.hydra.runtime.cwd = config.hydra.runtime.output_dir = str(self.started_in)
        return config

    def _keys_beside(self, wrong: str, words: Sequence[str]) -> list[str]:
        others = [word for word in words if word.partition("=")[0] != wrong]
        known = keys_of(plain(self.compose(others))) if len(others) < len(words) else ()
        return [key for key in known if key.startswith("hydra") == wrong.startswith("hydra")]


@contextmanager
def hydra_session(arguments: Arguments, notify: Callable[[str], None]) -> Iterator[HydraSession]:
    with (
        gathered_configs(arguments.config_dir, notify) as folder,
        hydra.initialize_config_dir(str(folder), job_name="globopt", version_base="1.3"),
    ):
        for path, text in arguments.own_configs.items():
            (folder / path).write_text(text, encoding="utf-8")
        name = re.sub(r"(?i)\.ya?ml$", "", arguments.config_name)
        if not (folder / f"{name}.yaml").is_file():
            raise unknown_name("config", name, (path.stem for path in folder.glob("*.yaml")))
        now = datetime.now()  # one moment for all the runs, as in Hydra's own sweeps
        OmegaConf.register_new_resolver("now", lambda form: now.strftime(form), replace=True)
        loader = GlobalHydra.instance().config_loader()
        try:
            yield HydraSession(name, folder, loader, OverrideReader(loader), arguments.started_in)
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError, OSError) as error:
            raise _explain(error, folder) from error


@contextmanager
def as_hydra_config(config: DictConfig) -> Iterator[None]:
    """While entered, `${hydra:...}` and `HydraConfig.get()` answer from this config."""
    holder = HydraConfig.instance()
    before = holder.cfg
    holder.set_config(config)
    OmegaConf.set_readonly(config.hydra, None)
    try:
        yield
    finally:
        holder.cfg = before


def plain(node: Any, *, resolve: bool = False) -> Any:
    return OmegaConf.to_container(node, resolve=resolve) if OmegaConf.is_config(node) else node


def keys_of(config: Mapping[Any, Any], prefix: str = "") -> Iterator[str]:
    for key, value in config.items():
        if not str(key).startswith("_"):
            yield f"{prefix}{key}"
            yield from keys_of(value, f"{prefix}{key}.") if isinstance(value, dict) else ()


def _explain(error: Exception, folder: Path) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, MissingConfigException) and error.options:
        group, _, choice = str(error.missing_cfg_file).rpartition("/")
        return unknown_name(group, choice, error.options)
    if isinstance(error, MissingMandatoryValue):
        return InputError(f"{error.full_key} needs a value.")
    detail = str(error).replace(f"{folder}/", "").split("\n\n")[0].split("object_type=")[0]
    return InputError(f"The config is not valid: {' '.join(detail.split())}")
