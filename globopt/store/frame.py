"""Stored runs as a DataFrame."""

import json
import math
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from globopt.errors import InputError
from globopt.store.folder import ResultsFolder
from globopt.store.later_options import with_later_defaults, without_later_defaults
from globopt.store.records import Shard, digest
from globopt.time_model import with_model

_LEADING = [
    *("solver", "problem", "instance", "backend", "p", "seed"),
    *("trials", "iterations", "seconds", "best_value", "solved", "timing"),
    *("wall_seconds", "shared_cores", "status", "error"),
]
_RESULT_TYPES = {"trials": int, "iterations": int, "nonfinite": int, "solved": bool}


def load_results(
    results_dir: str | os.PathLike[str] = "results", *, everything: bool = False
) -> pd.DataFrame:
    """The stored results, with a row for each problem of each run.

    `timing` says whether `seconds` is measured, emulated or modelled. `docs/results.md` lists all
    the columns. A file that cannot be read is left out with a warning.

    Args:
        results_dir: The folder that the runs were stored in.
        everything: Also give the problems that failed, and the runs that have since been computed
            again by other code. The `status` column tells them apart.
    """
    path = Path(results_dir).expanduser()
    if not path.is_dir():
        raise InputError(f"There is no results folder {path}.")
    notices: list[str] = []
    frame = to_frame(ResultsFolder(path, notices.append).shards())
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    frame = _with_modelled_seconds(frame)
    return frame if everything else finished(frame[frame.status == "current"])


def to_frame(shards: Iterable[Shard]) -> pd.DataFrame:
    """One row for each problem of each run, however many times it was computed."""
    frame = _rows(shards)
    if frame.empty:
        return pd.DataFrame(columns=[*_LEADING, "run"])
    frame = frame.reindex(
        columns=list(dict.fromkeys([*_LEADING, *frame.columns, "critical_seconds"]))
    )
    frame["seconds"] = frame.wall_seconds.mask(frame.timing == "modelled", frame.critical_seconds)
    frame["finished"] = pd.to_datetime(frame.finished, format="ISO8601")

    # The first success stands, so that a figure never changes: unless its cores were shared.
    frame["failed"], frame["shared_cores"] = frame.error.notna(), frame.shared_cores.eq(True)
    frame = frame.sort_values(["failed", "shared_cores", "finished"])
    frame = frame.drop_duplicates(["run", "instance"])
    # Of the runs with the same settings on one machine, the last to yield a result is current.
    latest = frame.sort_values(["failed", "finished"], ascending=[True, False])
    current = latest.drop_duplicates(["settings", "machine", "cpu"]).run
    frame["status"] = "superseded"
    frame.loc[frame.run.isin(current), "status"] = "current"
    frame.loc[frame.failed, "status"] = "failed"

    order = ["solver", "problem", "series", "p", "run", "instance"]
    return frame.drop(columns="failed").sort_values(order, ignore_index=True)


def finished(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows that did not fail, with counts as integers again."""
    types = {column: kind for column, kind in _RESULT_TYPES.items() if column in frame}
    rows = frame[frame.status != "failed"].drop(columns="error")
    return rows.astype({**types, "best_value": float}).reset_index(drop=True)


def _with_modelled_seconds(frame: pd.DataFrame) -> pd.DataFrame:
    done = frame[frame.status != "failed"]
    if done.empty:
        return frame.assign(model_error=math.nan)
    done = with_model(done)
    errors = done.check[done.timing == "modelled"].map(lambda check: check and check.error)
    return frame.assign(seconds=done.seconds, model_error=errors.astype(float))


def _rows(shards: Iterable[Shard]) -> pd.DataFrame:
    shared, own, places = [], [], []
    for place, shard in enumerate(shards):
        records = [*map(vars, shard.results), *map(vars, shard.failures)]
        shared.append(_shared_columns(shard))
        own += records
        places += [place] * len(records)
    return pd.DataFrame(shared).take(places).reset_index(drop=True).join(pd.DataFrame(own))


def _shared_columns(shard: Shard) -> dict[str, Any]:
    run, provenance = shard.run, shard.provenance
    version = digest([run.code, run.burn_rate])

    def series_of(settings: dict[str, Any]) -> str:
        return digest([{**settings, "p": None}, version, run.machine, run.cpu, run.device])

    return {
        **with_later_defaults(run.settings),
        "timing": run.timing,
        "wall_timing": run.wall_timing,
        "width": run.width,
        "workers": run.workers,
        "title": run.title,
        "class_size": run.class_size,
        "settings": json.dumps(run.settings),
        "run": run.id,
        "series": series_of(run.settings),
        "baseline": series_of(without_later_defaults(run.settings | run.baseline)),
        "version": version,
        "machine": run.machine,
        "cpu": run.cpu,
        "device": run.device,
        "cores": provenance.cores,
        "system": provenance.system,
        "commit": provenance.commit,
        "packages": ", ".join(f"{name} {number}" for name, number in provenance.packages.items()),
    }
