"""Stored runs as a DataFrame."""

import json
import math
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from globopt.errors import InputError
from globopt.store.folder import ResultsFolder, withdrawn_from
from globopt.store.later_options import with_later_defaults
from globopt.store.records import Run, Shard, digest
from globopt.time_model import with_model

_LEADING = [
    *("solver", "problem", "instance", "backend", "p", "seed"),
    *("trials", "iterations", "seconds", "best_value", "solved", "timing"),
    *("wall_seconds", "shared_cores", "status", "error"),
]
_OF_RESULTS_ALONE = ["critical_seconds", "best_point", "dimension", "history"]
_RESULT_TYPES = {"solved": bool} | dict.fromkeys(
    ["trials", "iterations", "nonfinite", "dimension"], int
)
_RIVALS = ["settings", "machine", "cpu"]
"""Of the runs that agree in these, one is current."""
_MOST_RUNS_TO_NAME = 3


def load_results(
    results_dir: str | os.PathLike[str] = "results", *, everything: bool = False
) -> pd.DataFrame:
    """The stored results, with a row for each problem of each run.

    `timing` says whether `seconds` is measured, emulated or modelled. `docs/results.md` lists all
    the columns. A file that cannot be read is left out with a warning, and so is a run that a newer
    one with fewer problems has superseded.

    Args:
        results_dir: The folder that the runs were stored in.
        everything: Also give the problems that failed, and the runs that have since been computed
            again with other revisions. The `status` column tells them apart.
    """
    path = Path(results_dir).expanduser()
    if not path.is_dir():
        raise InputError(f"There is no results folder {path}.")
    notices: list[str] = []
    frame = with_modelled_seconds(to_frame(ResultsFolder(path, notices.append).shards()))
    if not everything:
        current = frame[frame.status == "current"]
        notices += larger_runs_left_out(frame, current)
        frame = finished(current)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return frame


def to_frame(shards: Iterable[Shard], *, withdrawn_too: bool = True) -> pd.DataFrame:
    """One row for each problem of each run, however many times it was computed.

    With `withdrawn_too`, a result that `--force` has asked to replace stands until it is replaced.
    """
    shards = list(shards)
    frame = _rows(shards, withdrawn_too=withdrawn_too)
    if frame.empty:
        return pd.DataFrame(columns=[*_LEADING, "run"])
    frame = frame.reindex(
        columns=list(dict.fromkeys([*_LEADING, *frame.columns, *_OF_RESULTS_ALONE]))
    )
    frame = joined(frame.astype({"wall_seconds": float, "critical_seconds": float}))
    unstated = frame.dimension.isna() & frame.best_point.notna()
    frame["dimension"] = frame.dimension.astype(float).fillna(frame.best_point[unstated].map(len))
    frame["seconds"] = frame.wall_seconds.mask(frame.timing == "modelled", frame.critical_seconds)
    frame["finished"] = pd.to_datetime(frame.finished, format="ISO8601")

    # The first success stands, so that a figure never changes: unless its cores were shared,
    # or it was solved again for its history.
    frame["failed"], frame["shared_cores"] = frame.error.notna(), frame.shared_cores.eq(True)
    frame["lacks_history"] = frame.history.isna()
    frame = frame.sort_values(["withdrawn", "failed", "lacks_history", "shared_cores", "finished"])
    frame = frame.drop_duplicates(["run", "instance"])
    # Of the runs with the same settings on one machine, the last to yield a result is current,
    # unless a sweep has since asked for another again.
    reinstated = sorted((shard.reinstated, shard.run.id) for shard in shards if shard.reinstated)
    frame["last_used"] = frame.finished
    for time, run in reinstated:
        frame.loc[(frame.run == run) & (frame.finished < time), "last_used"] = pd.Timestamp(time)
    latest = frame.sort_values(["failed", "last_used"], ascending=[True, False])
    current = latest.drop_duplicates(_RIVALS).run
    frame["status"] = "superseded"
    frame.loc[frame.run.isin(current), "status"] = "current"
    frame.loc[frame.failed, "status"] = "failed"

    order = ["solver", "problem", "series", "p", "run", "instance"]
    frame = joined(frame.drop(columns=["failed", "withdrawn", "lacks_history"]))
    return frame.sort_values(order, ignore_index=True)


def finished(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows that did not fail, with counts as integers again."""
    types = {column: kind for column, kind in _RESULT_TYPES.items() if column in frame}
    rows = frame[frame.status != "failed"].drop(columns="error")
    return joined(rows.astype({**types, "best_value": float})).reset_index(drop=True)


def larger_runs_left_out(stored: pd.DataFrame, kept: pd.DataFrame) -> Iterator[str]:
    """A line on the runs that are not `kept`, if they have problems that their successors lack."""
    left_out = stored[(stored.status != "failed") & ~stored.run.isin(kept.run)]
    if left_out.empty:
        return
    newer = kept[kept.status != "failed"].groupby(_RIVALS).instance.agg(set).to_dict()
    names = []
    for _, run in left_out.groupby("run", sort=False):
        first = run.iloc[0]
        own = newer.get(tuple(first[_RIVALS]))
        if own and not own.issuperset(run.instance):
            sizes = f"{len(run):,} problems against {len(own):,}"
            names.append(f"{first.solver}, {first.title}, p = {first.p} ({sizes})")
    if names:
        more = len(names) - _MOST_RUNS_TO_NAME
        yield (
            "Older runs are left out, though they have problems that the newer ones lack: "
            f"{'; '.join(names[:_MOST_RUNS_TO_NAME])}{f'; and {more:,} more' * (more > 0)}. "
            "Run those problems again, or see load_results(everything=True)."
        )


def with_modelled_seconds(frame: pd.DataFrame) -> pd.DataFrame:
    done = frame[frame.status != "failed"]
    if done.empty:
        return frame.assign(model_error=math.nan)
    done = with_model(done)
    errors = done.check[done.timing == "modelled"].map(lambda check: check and check.error)
    return frame.assign(seconds=done.seconds, model_error=errors.astype(float))


def joined(frame: pd.DataFrame) -> pd.DataFrame:
    """Each setting is a column, and pandas warns of every new one once over 100 lie apart."""
    return frame.copy()


def _rows(shards: list[Shard], *, withdrawn_too: bool) -> pd.DataFrame:
    withdrawn = withdrawn_from(shards)
    copied = {key for shard in shards if shard.copy_of for key in _keys(shard, shard.copy_of)}
    shared, own, places = [], [], []
    for place, shard in enumerate(shards):
        shared.append(_shared_columns(shard))
        for record, key in zip(shard.records, _keys(shard, shard.run.id), strict=True):
            if key not in copied and (withdrawn_too or key not in withdrawn):
                own.append(vars(record) | {"withdrawn": key in withdrawn})
                places.append(place)
    # As objects: pandas would copy the text of a column of strings with every selection of rows.
    histories = pd.Series([each.pop("history", None) for each in own], dtype=object)
    frame = pd.DataFrame(shared).take(places).reset_index(drop=True).join(pd.DataFrame(own))
    return frame.assign(history=histories)


def _keys(shard: Shard, run: str) -> list[tuple[str, int, str]]:
    return [(run, each.instance, each.finished) for each in shard.records]


def _shared_columns(shard: Shard) -> dict[str, Any]:
    run, provenance = shard.run, shard.provenance
    version = digest([run.code, run.burn_rate])
    own, baseline = ({**each, "p": None} for each in (run.settings, run.baseline_settings))
    hardware = [run.machine, run.cpu, run.device]
    return {
        **with_later_defaults(run.settings),
        "timing": run.timing,
        "wall_timing": run.wall_timing,
        "width": run.width,
        "workers": run.workers,
        "title": run.title,
        "class_size": run.class_size,
        "distinct_problems": run.distinct_problems or _distinct_in_an_old_file(run),
        "settings": json.dumps(run.settings),
        "revisions": run.revisions and json.dumps(run.revisions),
        "run": run.id,
        "series": digest([own, version, *hardware]),
        "baseline": digest([baseline, version, *hardware]),
        "count_series": digest([own, run.code]),
        "count_baseline": digest([baseline, run.code]),
        "version": version,
        "imported_from": shard.imported_from,
        "build": shard.timed_by,
        "machine": run.machine,
        "cpu": run.cpu,
        "device": run.device,
        "cores": provenance.cores,
        "system": provenance.system,
        "commit": provenance.commit,
        "packages": ", ".join(f"{name} {number}" for name, number in provenance.packages.items()),
    }


def _distinct_in_an_old_file(run: Run) -> int:
    """A plug-in's `repeats` may mean anything, and only its title tells that it is one."""
    is_a_plug_in = re.search(r"(?:\(|, )repeats ", run.title)
    repeats = None if is_a_plug_in else run.settings.get("problem.repeats")
    return run.class_size // (repeats if isinstance(repeats, int) and repeats > 0 else 1)
