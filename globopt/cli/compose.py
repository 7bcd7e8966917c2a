"""From the command line to a plain config for each run of the sweep.

Hydra parses and composes. The sweep is expanded here, not by its sweeper, because the runner needs
all the runs at once: to add their baselines, to leave out what is stored, and to write one report.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from globopt.cli.arguments import Arguments
from globopt.cli.counting import counted
from globopt.cli.hydra_job import HydraJob
from globopt.cli.hydra_keys import changed_keys, check_keys, is_among
from globopt.cli.hydra_session import HydraSession, as_hydra_config, hydra_session, plain
from globopt.cli.overrides import (
    FOLDER_KEYS,
    MOST_RUNS,
    Axes,
    first_of,
    is_hydras,
    swept_keys,
    words_of,
)
from globopt.cli.presets import overridden_presets
from globopt.cli.quick_composer import CHOICES, LAUNCHER, Config, QuickComposer
from globopt.cli.solver_options import options_left_out, split_by_options, without_options
from globopt.errors import InputError, comma_advice

__all__ = ["CHOICES", "FOLDER_KEYS", "LAUNCHER", "Config", "compose_sweep", "composer", "sweep_of"]


@dataclass(frozen=True)
class Sweep:
    configs: list[Config]
    job: HydraJob
    notices: list[str]
    """Where the runs are not what the command might seem to ask for."""


def sweep_of(arguments: Arguments, notify: Callable[[str], None]) -> Sweep:
    with hydra_session(arguments, notify) as session:
        parts, first, is_sweep = _expanded(session, arguments)
        changed = changed_keys(first)
        check_keys(first, changed, first_of(parts[0]))
        notices = list(_taken_from_the_first_run(session, parts, first, changed))
        notices += options_left_out(parts)
        job = HydraJob(first, changed, is_sweep=is_sweep)
        quick = QuickComposer(session, job.pinned, needs_values=not arguments.show_config)
        typed = [override.key_or_group for override in first_of(parts[0])]
        runs = [run for axes in parts for run in itertools.product(*axes.values())]
        configs = [
            # The launcher is read from the first, and its settings may refer to any key.
            job.placed(quick.compose(run, number) if number else quick.by_hydra(run), typed)
            for number, run in enumerate(counted(runs, "composing", notify))
        ]
        return Sweep(configs, job, notices + overridden_presets(configs, session.folder))


def compose_sweep(arguments: Arguments, notify: Callable[[str], None]) -> list[Config]:
    return sweep_of(arguments, notify).configs


@contextmanager
def composer(arguments: Arguments) -> Iterator[Callable[[Sequence[str]], Config]]:
    """Composes one run at a time from overrides, of which the last for each key holds."""
    with hydra_session(arguments, notify=lambda told_before: None) as session:
        quick = QuickComposer(session, pinned={})

        def compose(overrides: Sequence[str]) -> Config:
            axes = session.reader.axes(overrides)
            if swept := swept_keys(axes):
                raise InputError(f"{swept[0]} has several values, where one run takes one.")
            return quick.compose(first_of(axes))

        yield compose


def _expanded(session: HydraSession, arguments: Arguments) -> tuple[list[Axes], DictConfig, bool]:
    """The values of each key, the first run, and whether it is a sweep. A config may hold one.

    The keys come in one part, or in a part for each solver if some lack an option.
    """
    axes = session.reader.axes(arguments.overrides)
    # Until the config has been read, it is not known which solvers the options are for.
    may_sweep_solvers = arguments.config_name != "config" or "solver" in swept_keys(axes)
    words = words_of(first_of(without_options(axes) if may_sweep_solvers else axes))
    first = session.compose(words)
    params = plain(OmegaConf.select(first, "hydra.sweeper.params"), resolve=True)
    stored = [f"{key}={params[key]}" for key in params] if isinstance(params, dict) else []
    is_sweep = arguments.multirun or first.hydra.mode == RunMode.MULTIRUN
    if not is_sweep and (swept := swept_keys(axes)):
        advice = comma_advice(",".join(each.get_value_string() for each in axes[swept[0]]))
        advice *= "." in swept[0]  # p, the budget and the seed are whole numbers
        raise InputError(f"{swept[0]} has several values: add -m to sweep over them.{advice}")
    if stored:
        if not is_sweep:
            raise InputError(f"The config {session.name} holds a sweep: add -m to run it.")
        axes = session.reader.axes(stored) | axes
    for key in swept_keys(axes):
        if is_hydras(axes[key][0]):
            raise InputError(f"{key} has one value for the whole sweep: give a command for each.")
    parts = split_by_options(session, axes)
    if sum(math.prod(map(len, part.values())) for part in parts) > MOST_RUNS:
        raise InputError(f"A sweep has at most {MOST_RUNS:,} runs: split this one.")
    if words != words_of(first_of(parts[0])):
        first = session.compose(words_of(first_of(parts[0])))
    return parts, first, is_sweep


def _taken_from_the_first_run(
    session: HydraSession, parts: list[Axes], first: DictConfig, changed: dict[str, Any]
) -> Iterator[str]:
    """A key of Hydra's may refer to a swept one, but has one value for all the runs."""
    used = ("launcher", "job.env_set", "job.name", "run.dir", "sweep.dir")
    keys = [key for key, value in changed.items() if is_among(key, used) and "${" in str(value)]
    last = [each[-1] for each in parts[-1].values()]
    if not keys or last == first_of(parts[0]):
        return
    values = []
    for config in (first, session.compose(words_of(last))):
        with as_hydra_config(config):
            values.append([plain(OmegaConf.select(config.hydra, k), resolve=True) for k in keys])
    for key, of_first, of_last in zip(keys, *values, strict=True):
        if of_first != of_last and is_among(key, ["job.env_set"]):
            raise InputError(f"hydra.{key} cannot differ within a sweep: give a command for each.")
        if of_first != of_last:
            yield f"hydra.{key} has one value for the whole sweep: {of_first}, as in its first run."
