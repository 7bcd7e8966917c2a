"""Stored runs as data sets, one for each solver variant, whichever format they are written in."""

import json
import shutil
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from globopt.errors import InputError
from globopt.exchange.logs import FUNCTIONS, NOT_FINITE, PRECISION, targets_reached
from globopt.files import file_name_from, prepare_folder
from globopt.store.folder import Notify
from globopt.store.history import TARGETS, History
from globopt.store.later_options import with_later_defaults

_OTHER_IDS = range(1001, 65_000)  # iohinspector has 16 bits for one
_MOST_TO_NAME = 4


@dataclass(frozen=True, order=True)
class Function:
    id: int
    name: str = ""
    """Empty for a function of BBOB as it is published."""


@dataclass(frozen=True, eq=False)
class Exported:
    """One search."""

    instance: int
    evaluations: int
    minimum: float
    rows: list[tuple[int, float]]
    """Trials and errors. Readers need the first trial, and take the last for the length."""
    best_point: list[float]
    settings: str


Searches = dict[Function, dict[int, list[Exported]]]
"""By function and dimension."""
Writer = Callable[[str, Searches], Iterable[tuple[str, str]]]
"""Given an algorithm's name, it gives the name and text of each file."""


def is_plain_bbob(settings: dict[str, Any]) -> bool:
    return _is_bbob(settings) and not _modifiers(settings)


def data_sets_of(done: pd.DataFrame, notify: Notify, *, only_bbob: bool) -> dict[str, Searches]:
    """By the name of their variant. `notify` is told what is left out, and what could mislead."""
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
    data_sets: dict[str, Searches] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    ids: dict[str, int] = {}
    for row in done.sort_values(["variant", "group", "seed", "instance"]).itertuples():
        function, instance = _function_and_instance(row, ids)
        data_sets[row.variant][function][int(row.dimension)].append(_exported(row, instance))
    return data_sets


def write(data_sets: dict[str, Searches], writer: Writer, folder: Path) -> dict[str, Path]:
    """A sub-folder for each. It appears whole, and never in place of anything."""
    paths: dict[str, Path] = {}
    for name in data_sets:
        stem = file_name_from(name)
        is_taken = any(path.name.lower() == stem.lower() for path in paths.values())
        paths[name] = folder / (f"{stem}-{len(paths) + 1}" if is_taken else stem)
        if paths[name].exists() or paths[name].is_symlink():
            raise InputError(f"{paths[name]} is there already: remove it, or name another folder.")
    prepare_folder(folder, "FOLDER")
    draft = Path(tempfile.mkdtemp(prefix=".", dir=folder))
    try:
        for name, searches in data_sets.items():
            for relative, text in writer(name, searches):
                path = draft / paths[name].name / relative
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8", newline="\n")
        for path in paths.values():
            (draft / path.name).rename(path)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return paths


def _longest_of_each(
    done: pd.DataFrame, parsed: dict[str, dict[str, Any]], notify: Notify
) -> pd.DataFrame:
    """Another budget, target, backend or machine repeats a search, which must count once."""
    runs = done.drop_duplicates("settings")
    groups = {
        run.settings: " ".join([run.title, *_modifiers(parsed[run.settings])])
        for run in runs.itertuples()
    }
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
            f"{repeats.sum():,} results repeat a search, and are left out for the one with the "
            f"finest target and then the largest budget: {_named(done[repeats])}."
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


def _is_bbob(settings: dict[str, Any]) -> bool:
    return settings["problem"] == "bbob" and "problem.only" in settings


def _modifiers(settings: dict[str, Any]) -> list[str]:
    return [f"{key}={value}" for key, value in settings.items() if key.startswith("modify.")]


def _place(row: Any, settings: dict[str, Any]) -> tuple[str, int, int, int]:
    """The function's name and number, the instance and the dimension. 0 is not a BBOB number."""
    if not _is_bbob(settings):
        return row.group, 0, row.instance, row.dimension
    only = settings["problem.only"]
    instance, place = divmod(row.instance - 1, 1 if only else FUNCTIONS)
    number, modifiers = only or place + 1, _modifiers(settings)
    name = " ".join([f"BBOB f{number}", *modifiers]) if modifiers else ""
    return name, number, instance + 1, row.dimension


def _function_and_instance(row: Any, ids: dict[str, int]) -> tuple[Function, int]:
    name, number, instance, _ = row.place
    if not name:
        return Function(number), instance
    if name not in ids:  # from the name, so that separate exports agree
        place = zlib.crc32(name.encode())
        while _OTHER_IDS[place % len(_OTHER_IDS)] in ids.values():
            place += 1
        ids[name] = _OTHER_IDS[place % len(_OTHER_IDS)]
    return Function(ids[name], name), instance if number else (
        instance - 1
    ) % row.distinct_problems + 1


def _exported(row: Any, instance: int) -> Exported:
    history = History.unpacked(row.history).rows
    minimum = 0.0 if pd.isna(row.minimum) else float(row.minimum)
    # Subtracting must not round a value to the other side of a target.
    reached = targets_reached(history["value"], minimum)
    least = np.append(np.nextafter(TARGETS, np.inf), -np.inf)[reached]
    errors = np.clip(history["value"] - minimum, least, np.append(np.inf, TARGETS)[reached])
    rows = list(zip(history["trial"].tolist(), errors.tolist(), strict=True))
    if not rows or rows[0][0] > 1:
        rows.insert(0, (1, NOT_FINITE))
    if rows[-1][0] < row.trials:
        rows.append((int(row.trials), rows[-1][1]))
    return Exported(instance, rows[-1][0], minimum, rows, list(row.best_point), row.settings)


def _named(rows: pd.DataFrame) -> str:
    names = list(dict.fromkeys(rows.solver + " on " + rows.title))
    more = len(names) - _MOST_TO_NAME
    return "; ".join(names[:_MOST_TO_NAME]) + f"; and {more:,} more" * (more > 0)
