"""Stored runs as data sets, one for each solver variant, whichever format they are written in."""

import shutil
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from globopt.errors import InputError
from globopt.exchange.logs import NOT_FINITE, targets_reached
from globopt.exchange.selection import to_export
from globopt.files import file_name_from, prepare_folder
from globopt.store.folder import Notify
from globopt.store.history import TARGETS, History

_OTHER_IDS = range(1001, 65_000)  # iohinspector has 16 bits for one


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


def data_sets_of(done: pd.DataFrame, notify: Notify, *, only_bbob: bool) -> dict[str, Searches]:
    """By the name of their variant."""
    done = to_export(done, notify, only_bbob=only_bbob)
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
