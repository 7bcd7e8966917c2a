"""Which stored results are exported, and under which names."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from globopt.errors import InputError
from globopt.exchange.bbob import function_and_instance, is_bbob, is_plain_bbob, modifiers
from globopt.exchange.logs import PRECISION
from globopt.store.folder import Notify
from globopt.store.later_options import with_later_defaults

_MOST_TO_NAME = 4


def to_export(done: pd.DataFrame, notify: Notify, *, only_bbob: bool) -> pd.DataFrame:
    """With a `variant`, a `group` and a `place`. `notify` is told what is left out or misleads."""
    parsed = {text: with_later_defaults(json.loads(text)) for text in done.settings.unique()}
    if only_bbob:
        fits = done.settings.map(lambda text: is_plain_bbob(parsed[text]))
        if not fits.all():
            notify(
                f"Left out, since cocopp would take them for plain BBOB: {_named(done[~fits])}. "
                "`export ioh` writes them."
            )
        done = done[fits]
    if (lacks := done.history.isna()).any():
        notify(
            f"Left out, since they have no history: {_named(done[lacks])}. "
            "Repeat their command with history=true."
        )
    done = done[~lacks]
    if done.empty:
        raise InputError("No stored run can be exported.")
    done = _longest_of_each(done, parsed, notify)
    if len(short := done[(done.stop == "target") & (done.accuracy > PRECISION)]):
        notify(
            f"Warning: {len(short):,} searches stopped at a target coarser than 1e-8, and readers "
            f"will count the finer ones as failures: {_named(short)}. "
            "Run them with target=value target.absolute=1e-8."
        )
    return done


def _longest_of_each(
    done: pd.DataFrame, parsed: dict[str, dict[str, Any]], notify: Notify
) -> pd.DataFrame:
    """Another budget, target, backend or machine repeats a search, which must count once."""
    runs = done.drop_duplicates("settings")
    groups = {run.settings: run.title for run in runs.itertuples()}
    done = done.assign(
        group=done.settings.map(groups),
        variant=done.settings.map(dict(_variants({text: parsed[text] for text in groups}, groups))),
        accuracy=done.settings.map({text: _accuracy(parsed[text]) for text in groups}),
    )
    places = [_place(row, parsed[row.settings]) for row in done.itertuples()]
    done = done.assign(place=places).sort_values(
        ["accuracy", "budget", "finished"], ascending=[True, False, False]
    )
    repeats = done.duplicated(["variant", "place", "seed"])
    if repeats.any():
        notify(
            "Of the results of one search, that with the finest target and then the largest budget "
            f"is kept. This leaves out {repeats.sum():,}: {_named(done[repeats])}."
        )
    return done[~repeats]


def _variants(
    parsed: dict[str, dict[str, Any]], groups: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """An option is named if it varies on one class. Some have a default for each class."""
    seen: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    for text, settings in parsed.items():
        for key in (key for key in settings if key.startswith("solver.")):
            seen[settings["solver"], key, groups[text]].add(str(settings[key]))
    varying = {(solver, key) for (solver, key, _), values in seen.items() if len(values) > 1}
    for text, settings in parsed.items():
        solver = settings["solver"]
        keys = [key for key in settings if (solver, key) in varying] + ["p"] * (settings["p"] > 1)
        options = (f"{key.removeprefix('solver.')}={settings[key]}" for key in keys)
        yield text, " ".join([solver, *options])


def _accuracy(settings: dict[str, Any]) -> float:
    if settings["target"] == "value" and not settings["target.relative"]:
        return max(float(settings["target.absolute"]), PRECISION)
    return PRECISION if settings["target"] == "none" else np.inf


def _place(row: Any, settings: dict[str, Any]) -> tuple[str, int, int, int]:
    """The function's name and number, the instance and the dimension. 0 is not a BBOB number."""
    if not is_bbob(settings):
        return row.group, 0, row.instance, row.dimension
    function, instance = function_and_instance(row.instance, settings)
    name = "" if is_plain_bbob(settings) else " ".join([f"BBOB f{function}", *modifiers(settings)])
    return name, function, instance, row.dimension


def _named(rows: pd.DataFrame) -> str:
    names = list(dict.fromkeys(rows.solver + " on " + rows.title))
    more = len(names) - _MOST_TO_NAME
    return "; ".join(names[:_MOST_TO_NAME]) + f"; and {more:,} more" * (more > 0)
