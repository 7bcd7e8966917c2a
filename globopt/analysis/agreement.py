"""Whether two sets of results have the same counts wherever they made the same search."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

import pandas as pd

from globopt.store.revision_changes import revision_changes

COUNTS = ["trials", "iterations", "solved"]
_OF_THE_CLOCK = ("backend", "cost", "keep_trials")


def paired_counts(fresh: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """The fresh results that the reference has too, with its `reference_` columns and `agrees`.

    Where it has several, from any machine or build, one with the same revisions is preferred.
    """
    theirs = _with_search(reference).set_index(["search", "instance"])
    theirs = theirs[[*COUNTS, "revisions", "finished"]].add_prefix("reference_")
    pairs = _with_search(fresh).join(theirs, on=["search", "instance"], how="inner")
    pairs = pairs.assign(is_revised=[bool(_changes(*each)) for each in _revisions_in(pairs)])
    nearest = pairs.reset_index(drop=True).sort_values(
        ["is_revised", "reference_finished"], ascending=[True, False]
    )
    pairs = nearest.drop_duplicates(["run", "instance"]).sort_index()
    are_equal = [pairs[count] == pairs[f"reference_{count}"] for count in COUNTS]
    return pairs.assign(agrees=pd.concat(are_equal, axis=1).all(axis=1))


def changes_of_revision(pairs: pd.DataFrame) -> list[str]:
    """What may explain why these `paired_counts` differ."""
    return list(dict.fromkeys(text for each in _revisions_in(pairs) for text in _changes(*each)))


def _revisions_in(pairs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    return zip(pairs.reference_revisions.fillna(""), pairs.revisions.fillna(""), strict=True)


@cache
def _changes(old: str, new: str) -> list[str]:
    """A run without revisions tells nothing. The backend and the cost change no count."""
    if not old or not new:
        return []
    counted = (
        {k: v for k, v in json.loads(each).items() if k.partition(" ")[0] not in _OF_THE_CLOCK}
        for each in (old, new)
    )
    return list(revision_changes(*counted))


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
