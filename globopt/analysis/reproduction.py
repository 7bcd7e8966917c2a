"""Our figures for the cells of a published table, beside the printed ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from globopt.analysis.means import with_unsolved_at_budget
from globopt.analysis.speedup import SHARED, has_spoilt_time, ratio_of_means
from globopt.works.outline import TableOutline, place_of
from globopt.works.printed import Printed

# Every measure is a ratio of two class means. The suffix _1 marks the baseline's column.
_RATIOS = {
    "solved": ("solved", "one"),
    "trials": ("trials", "one"),
    "iterations": ("iterations", "one"),
    "trials_per_strip": ("busiest_strip", "one"),
    "error": ("error", "one"),
    "time": ("seconds", "one"),
    "speedup_trials": ("trials_1", "trials"),
    "speedup_time_per_trial": ("per_trial_1", "per_trial"),
    "speedup_time": ("seconds_1", "seconds"),
    "speedup_iterations": ("iterations_1", "iterations"),
    "time_per_trial": ("microseconds", "trials_made"),
    "busy_share": ("trials_made", "places"),
}
_OF_OURS = ["ours", "low", "high", "least", "most", "unsolved", "problems", "class_size"]
_OF_RUNS = ["timing", "backend", "device", "strips"]


@dataclass(frozen=True, eq=False)
class Comparison:
    """One table, as a claim receives it. Each property is a DataFrame in the table's layout."""

    outline: TableOutline
    cells: pd.DataFrame
    """A row for each cell."""

    @property
    def ours(self) -> pd.DataFrame:
        return self._grid("ours")

    @property
    def low(self) -> pd.DataFrame:
        """With `high`, the 95% interval."""
        return self._grid("low")

    @property
    def high(self) -> pd.DataFrame:
        return self._grid("high")

    @property
    def least(self) -> pd.DataFrame:
        """With `most`, the range over single problems."""
        return self._grid("least")

    @property
    def most(self) -> pd.DataFrame:
        return self._grid("most")

    @property
    def unsolved(self) -> pd.DataFrame:
        return self._grid("unsolved")

    @property
    def printed(self) -> pd.DataFrame:
        return self._grid("printed")

    @property
    def printed_unsolved(self) -> pd.DataFrame:
        return self._grid("printed_unsolved")

    @property
    def strips(self) -> pd.DataFrame:
        """The trials in each strip of the first problem, from left to right."""
        return self._grid("strips", object)

    @property
    def covers_whole_classes(self) -> bool:
        return bool((self.cells.problems == self.cells.class_size).all())

    def _grid(self, field: str, kind: type = float) -> pd.DataFrame:
        rows, columns = list(self.outline.rows), list(self.outline.columns)
        values = self.cells[field].to_numpy(dtype=kind).reshape(len(rows), len(columns))
        return pd.DataFrame(values, index=rows, columns=columns)


def runs_by_place(frame: pd.DataFrame, run_ids: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    cut = zip(frame.strip_trials, frame.trials, strict=True)
    strips = [each if isinstance(each, list) else [trials] for each, trials in cut]
    frame = frame.assign(
        one=1,
        spoilt=has_spoilt_time(frame),
        strips=strips,
        busiest_strip=list(map(max, strips)),
        error=(frame.best_value - frame.minimum.astype(float)).abs(),
        per_trial=frame.seconds / frame.trials,
        microseconds=1e6 * frame.seconds,
        trials_made=frame.trials,
        places=frame.iterations * frame.width,
    )
    runs = dict(list(with_unsolved_at_budget(frame).groupby("run")))
    return {place: runs[run] for place, run in run_ids.items() if run in runs}


def compare(
    name: str,
    outline: TableOutline,
    runs: Mapping[str, pd.DataFrame],
    printed: Mapping[tuple[str, str], Printed],
) -> Comparison:
    cells = []
    for row, column in product(outline.rows, outline.columns):
        theirs = printed.get((row, column), Printed("—"))
        run, baseline = (runs.get(place_of(name, row, column, *end)) for end in ([], ["baseline"]))
        is_there = run is not None and (baseline is not None or not outline.baseline)
        cells.append(
            {
                **{"row": row, "column": column, "printed_text": theirs.text},
                **{"printed": theirs.value, "printed_unsolved": theirs.unsolved},
                **dict.fromkeys(_OF_OURS + _OF_RUNS, np.nan),
                **(_ours(outline.measure_of(column), run, baseline) if is_there else {}),
            }
        )
    return Comparison(outline, pd.DataFrame(cells))


def within_intervals(comparison: Comparison) -> tuple[int, int]:
    """How many printed values lie in our intervals, and of how many."""
    cells = comparison.cells.dropna(subset=["printed", "low"])
    return int(cells.printed.between(cells.low, cells.high).sum()), len(cells)


def trends_shared(comparison: Comparison) -> tuple[int, int]:
    """How many steps down a column go the same way in ours as in the printed, and of how many."""
    agreement = (np.sign(comparison.ours.diff()) * np.sign(comparison.printed.diff())).to_numpy()
    return int((agreement > 0).sum()), int(np.isfinite(agreement).sum())


def _ours(measure: str, run: pd.DataFrame, baseline: pd.DataFrame | None) -> dict[str, Any]:
    if measure.startswith("figures."):
        name = measure.removeprefix("figures.")
        run = run.assign(figure=[(figures or {}).get(name, np.nan) for figures in run.figures])
    pairs = run.merge(run if baseline is None else baseline, on="instance", suffixes=("", "_1"))
    if pairs.empty:
        return {}
    if "time" in measure and (pairs.spoilt | pairs.spoilt_1).any():
        return {"timing": SHARED}
    columns = _RATIOS.get(measure, ("figure", "one"))
    above, below = (pairs[column].to_numpy(dtype=float) for column in columns)
    first = pairs.iloc[0]
    # A ratio is only as real as the less real of its two times.
    timing = max(first.timing, first.timing_1, key=["measured", "emulated", "modelled"].index)
    return {
        **dict(zip(["ours", "low", "high"], ratio_of_means(above, below), strict=True)),
        **{"least": (above / below).min(), "most": (above / below).max()},
        "unsolved": (~(pairs.solved & pairs.solved_1)).sum(),
        **{"problems": len(pairs), "class_size": first.class_size},
        "timing": timing if "time" in measure else "counted",
        **{"backend": first.backend, "device": first.device, "strips": first.strips},
    }
