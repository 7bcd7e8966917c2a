"""Choose the runs to report, and name what tells them apart.

A *series* is the runs that differ in p alone: the same other settings, revisions and machine.
A *pool* is the series that differ in their seed alone. Its *variant* is what differs from another
pool on the same problem class.
"""

import json
import re
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from globopt.store.later_options import with_later_defaults

_BESIDE_THE_SETTINGS = ("cpu", "device", "version")


def latest_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """Leave out superseded runs, but for those that complete a series which is still current."""
    done = frame[frame.status != "failed"]
    live_series = set(done[done.status == "current"][["series", "baseline"]].to_numpy().flat)
    newest = done.sort_values("last_used").drop_duplicates(["series", "p"], keep="last")
    kept = set(newest[newest.series.isin(live_series)].run)
    # A run in which every problem failed is news until its settings yield a result.
    alike = frame.groupby(["settings", "machine", "cpu"]).finished
    kept |= set(frame.loc[alike.idxmax()].query("status == 'failed'").run)
    return frame[frame.run.isin(kept)]


def of_latest_revisions(done: pd.DataFrame) -> pd.DataFrame:
    """For each solver's settings, the results of the revisions that were run last, on any machine.

    A comparison pools machines and seeds, and must not pool revisions.
    """
    runs = done.sort_values("last_used").drop_duplicates("run", keep="last")
    keys = [json.dumps(json.loads(each) | {"seed": None}) for each in runs.settings]
    # Runs without revisions cannot be told apart by them.
    revisions = runs.revisions.fillna("")
    return done[
        done.run.isin(runs.run[revisions == revisions.groupby(np.array(keys)).transform("last")])
    ]


def with_variants(frame: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `pool` and `variant`, and sort by class, variant and p."""
    frame = frame.assign(pool=frame.series.map(_pools(frame)))
    pools = frame.drop_duplicates("pool").set_index("pool")
    titles = pools.title.to_dict()
    traits = {row.Index: _traits(row) for row in pools.itertuples()}
    labels = _labels(traits, titles)
    # The rest follow from the settings as a rule, so they are named only where nothing else tells.
    for column in _BESIDE_THE_SETTINGS:
        if len({(titles[name], label) for name, label in labels.items()}) < len(labels):
            traits = {name: {**traits[name], column: str(pools[column][name])} for name in traits}
            labels = _labels(traits, titles)

    frame = frame.assign(variant=frame.pool.map(labels))
    ranks = {
        text: rank
        for rank, text in enumerate(sorted({*titles.values(), *labels.values()}, key=natural_order))
    }
    return frame.sort_values(
        ["title", "variant", "p", "instance", "seed"],
        key=lambda column: column.map(ranks) if column.name in ("title", "variant") else column,
        ignore_index=True,
    )


def settings_of(settings: str) -> dict[str, str]:
    """All settings but p, with their values spelt as on the command line."""
    whole = with_later_defaults(json.loads(settings))
    return {key: spelt(value) for key, value in whole.items() if key != "p"}


def natural_order(text: str) -> list[Any]:
    """Numbers by their value, and Simple before Hard as in the literature."""
    pieces = re.split(r"(\d+(?:\.\d+)?(?:e[-+]\d+)?)", text.replace(" Simple", " Easy"))
    return [float(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def _pools(frame: pd.DataFrame) -> dict[str, str]:
    """For each series, the first that differs from it in the seed at most."""
    firsts: dict[Any, str] = {}
    return {
        row.series: firsts.setdefault(
            (
                *sorted(_traits(row).items()),
                *(str(getattr(row, key)) for key in _BESIDE_THE_SETTINGS),
            ),
            row.series,
        )
        for row in frame.drop_duplicates("series").itertuples()
    }


def _traits(run: Any) -> dict[str, str]:
    settings = {key: value for key, value in settings_of(run.settings).items() if key != "seed"}
    return {**settings, "machine": run.machine}


def _labels(traits: dict[str, dict[str, str]], titles: dict[str, str]) -> dict[str, str]:
    values: dict[tuple[str, str], set[str]] = defaultdict(set)
    for name, own in traits.items():
        for key, value in own.items():
            values[titles[name], key].add(value)
    varying = {key for (_, key), seen in values.items() if len(seen) > 1}
    return {
        name: " ".join(f"{key}={value}" for key, value in own.items() if key in varying)
        for name, own in traits.items()
    }


def spelt(value: Any) -> str:
    return (
        value
        if isinstance(value, str)
        else json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    )
