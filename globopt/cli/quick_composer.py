"""What Hydra would compose for a run, in a small part of the time.

Hydra takes 60 ms a run, so it composes each choice of files once. OmegaConf takes 3 ms to set
values and resolve them, so it does that once for all the runs that differ only in *free* values:
those that nothing else refers to, such as the seed. These are written into plain dicts.
"""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from typing import Any

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from globopt.cli.hydra_session import HydraSession, as_hydra_config, plain
from globopt.cli.interpolations import Interpolations, overlap
from globopt.cli.overrides import is_hydras, words_of

Config = dict[str, Any]

# Hydra's own part of a config: the file chosen in each group, and the launcher's settings.
CHOICES, LAUNCHER = "_choices_", "_launcher_"


@dataclass(frozen=True)
class _Composed:
    whole: DictConfig
    job: DictConfig
    """Without Hydra's part."""
    own: Config
    """What globopt needs from Hydra's part: the chosen files and the launcher's settings."""


class QuickComposer:
    def __init__(
        self, session: HydraSession, pinned: Mapping[str, str], *, needs_values: bool = True
    ) -> None:
        """`pinned` are keys of Hydra's own part that have one value for all the runs."""
        self._session, self._pinned, self._needs_values = session, pinned, needs_values
        self._of_files = cache(self._composed)
        self._is_group = cache(self._has_options)
        self._free: dict[tuple[str, ...], set[str] | None] = {}
        self._templates: dict[tuple[str, ...], Config] = {}

    def by_hydra(self, overrides: Sequence[Override], number: int = 0) -> Config:
        composed = self._composed(words_of(overrides), number)
        return self._resolved(composed.job, composed)

    def compose(self, overrides: Sequence[Override], number: int = 0) -> Config:
        """Runs may share parts of their configs, so these are not to be changed."""
        with suppress(HydraException, OmegaConfBaseException):  # Hydra will word the error
            if config := self._quickly(overrides):
                return config
        return self.by_hydra(overrides, number)

    def _quickly(self, overrides: Sequence[Override]) -> Config | None:
        paths = tuple(
            str(each.input_line) for each in overrides if each.key_or_group == "hydra.searchpath"
        )
        values = [each for each in overrides if not self._chooses_files(each, paths)]
        scalars = {each.key_or_group: each.value() for each in values if _sets_a_scalar(each)}
        pattern, made = _without_values_of(overrides, set(scalars)), None
        if pattern not in self._free:
            made = self._with_values(overrides, values)
            self._free[pattern] = _free_keys(made[0], values)
        if (free := self._free[pattern]) is None:
            return None
        if (bound := _without_values_of(overrides, free)) not in self._templates:
            self._templates[bound] = self._resolved(*made or self._with_values(overrides, values))
        config = self._templates[bound]
        for key in free:
            config = _with(config, key, scalars[key])
        return config

    def _with_values(
        self, overrides: Sequence[Override], values: list[Override]
    ) -> tuple[DictConfig, _Composed]:
        composed = self._of_files(words_of([each for each in overrides if each not in values]))
        job = deepcopy(composed.job)
        ConfigLoaderImpl._apply_overrides_to_config(values, job)
        return job, composed

    def _chooses_files(self, override: Override, paths: tuple[str, ...]) -> bool:
        if is_hydras(override):
            return True
        is_group = self._is_group(override.key_or_group, paths)
        return is_group and not isinstance(override.value(), dict)

    def _has_options(self, key: str, paths: tuple[str, ...]) -> bool:
        session = self._session
        return bool(session.loader.get_group_options(key, None, session.name, list(paths)))

    def _composed(self, words: tuple[str, ...], number: int = 0) -> _Composed:
        whole = self._session.compose(words, number)
        for key, value in self._pinned.items():
            OmegaConf.update(whole.hydra, key, value)
        with as_hydra_config(whole):
            launcher = plain(whole.hydra.launcher, resolve=True)
        job = OmegaConf.masked_copy(whole, [str(key) for key in whole if key != "hydra"])
        OmegaConf.set_struct(job, True)
        return _Composed(
            whole, job, {CHOICES: dict(whole.hydra.runtime.choices), LAUNCHER: launcher}
        )

    def _resolved(self, job: DictConfig, composed: _Composed) -> Config:
        with as_hydra_config(composed.whole) if "hydra:" in str(job) else nullcontext():
            config: Any = OmegaConf.to_container(
                job, resolve=True, throw_on_missing=self._needs_values
            )
        return {**config, **composed.own}


def _sets_a_scalar(override: Override) -> bool:
    value = override.value()
    is_special = isinstance(value, str) and ("${" in value or value == "???")
    return not (override.is_delete() or is_special or isinstance(value, dict | list))


def _without_values_of(overrides: Sequence[Override], keys: set[str]) -> tuple[str, ...]:
    return tuple(
        each.get_key_element()
        if each.key_or_group in keys and _sets_a_scalar(each)
        else f" {each.input_line}"
        for each in overrides
    )


def _free_keys(job: DictConfig, values: list[Override]) -> set[str] | None:
    """Those whose value goes to its own place and no other. None if only Hydra can resolve it."""
    interpolations = Interpolations(plain(job))
    if interpolations.need_hydra:
        return None
    keys = [each.key_or_group.replace("[", ".").replace("]", "") for each in values]
    return {
        key
        for key in (each.key_or_group for each in values if _sets_a_scalar(each))
        if _lies_in_plain_dicts(job, key)
        and not interpolations.may_reach(key)
        and sum(overlap(key, other) for other in keys) == 1
    }


def _lies_in_plain_dicts(node: Any, key: str) -> bool:
    """Not in a list, behind an interpolation, or in a schema that would convert its value."""
    name, _, rest = key.partition(".")
    if not isinstance(node, DictConfig) or OmegaConf.get_type(node) is not dict:
        return False
    if name not in node.keys() or OmegaConf.is_interpolation(node, name):  # noqa: SIM118
        return False
    return not rest or _lies_in_plain_dicts(node[name], rest)


def _with(config: Config, key: str, value: Any) -> Config:
    name, _, rest = key.partition(".")
    return {**config, name: _with(config[name], rest, value) if rest else value}
