"""Whether two sets of results have the same counts wherever they made the same search."""

import json
from typing import Any

import pandas as pd

COUNTS = ["trials", "iterations", "solved"]
_OF_THE_CLOCK = ("backend", "cost", "keep_trials")


def paired_counts(fresh: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """The fresh results that the reference has too, with its `reference_` columns and `agrees`."""
    theirs = _with_search(reference).drop_duplicates(["search", "instance"])
    theirs = theirs.set_index(["search", "instance"])[COUNTS].add_prefix("reference_")
    pairs = _with_search(fresh).join(theirs, on=["search", "instance"], how="inner")
    are_equal = [pairs[count] == pairs[f"reference_{count}"] for count in COUNTS]
    return pairs.assign(agrees=pd.concat(are_equal, axis=1).all(axis=1))


def _with_search(frame: pd.DataFrame) -> pd.DataFrame:
    runs = frame.drop_duplicates("run").itertuples()
    searches = {run.run: _search_of(json.loads(run.settings), run.width) for run in runs}
    return frame.assign(search=frame.run.map(searches)).dropna(subset="search")


def _search_of(settings: dict[str, Any], width: int) -> str | None:
    """The settings that decide the counts. None if real time does."""
    if width == 1 or not settings.get("solver.asynchronous"):
        settings = {k: v for k, v in settings.items() if k.partition(".")[0] not in _OF_THE_CLOCK}
    elif settings["backend"] != "virtual":
        return None
    return json.dumps(settings, sort_keys=True)
