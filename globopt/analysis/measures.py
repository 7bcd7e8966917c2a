"""Our figure for one cell of a published table."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from globopt.analysis.means import with_unsolved_at_budget
from globopt.analysis.pooling import pooled, with_units
from globopt.analysis.speedup import (
    OTHER_CLOCK,
    RESAMPLES,
    SHARED,
    resampled_ratios,
    with_its_interval,
)
from globopt.store.records import OLD_BUILD
from globopt.time_model import (
    VIRTUAL_CLOCK,
    ModelCheck,
    check_of,
    clock_of,
    has_spoilt_time,
    least_real,
    with_model,
)

# Every measure is a ratio of two class means. The suffix _1 marks the baseline's column.
_RATIOS = {
    "solved": ("solved", "one"),
    "trials": ("trials", "one"),
    "iterations": ("iterations", "one"),
    "subproblems": ("subproblems", "one"),
    "trials_per_strip": ("busiest_strip", "one"),
    "error": ("error", "one"),
    "time": ("seconds", "one"),
    "speedup_trials": ("trials_1", "trials"),
    "speedup_time_per_trial": ("per_trial_1", "per_trial"),
    "speedup_time": ("seconds_1", "seconds"),
    "speedup_iterations": ("iterations_1", "iterations"),
    "speedup_subproblems": ("subproblems_1", "subproblems"),
    "time_per_trial": ("microseconds", "trials_made"),
    "busy_share": ("trials_made", "places"),
}
_SHARES = ("solved", "busy_share")
_VALUES = ["ours", "low", "high", "least", "most", "mean", "baseline_mean"]
_ABOUT_THEM = ["unsolved", "problems", "class_size", "timing", "backend", "device", "strips"]


@dataclass(frozen=True, eq=False)
class Estimate:
    fields: dict[str, Any]
    resampled: np.ndarray
    pairs: pd.DataFrame
    """Each problem's result, beside the baseline's."""

    @property
    def timing(self) -> str:
        return str(self.fields["timing"])

    @property
    def check(self) -> ModelCheck | None:
        """Of the model behind a time that it gave."""
        first = self.pairs.iloc[0]
        timed = [(first.timing, first.check), (first.timing_1, first.check_1)]
        checks = [check for timing, check in timed if timing == "modelled" and check]
        return max(checks, key=lambda check: abs(check.error), default=None)

    def check_against(self, model: "Estimate") -> ModelCheck | None:
        """This measured figure against a virtual clock's, if both are of trials as costly."""
        both = self.pairs.merge(model.pairs, on="instance", suffixes=("", "_model"))
        is_untimed = self.timing in (SHARED, OTHER_CLOCK)
        if both.empty or is_untimed or (both.cost_of != both.cost_of_model).any():
            return None
        sides = ["_1", ""] if (both.run != both.run_1).any() else [""]
        wall = [both[f"seconds{side}"].to_numpy() for side in sides]
        # For the same trials, though the measured run may have had a smaller budget.
        modelled = [
            (both[f"per_trial{side}_model"] * both[f"trials_made{side}"]).to_numpy()
            for side in sides
        ]
        if len(sides) == 1:  # a time, and no speedup
            wall, modelled = ([np.ones(len(both)), *each] for each in (wall, modelled))
        return check_of(int(both.width.iloc[0]), wall, modelled)

    def left_out(self) -> Self:
        fields = self.fields | dict.fromkeys(_VALUES, math.nan) | {"is_left_out": True}
        return replace(self, fields=fields, resampled=NO_ESTIMATE.resampled)


NO_ESTIMATE = Estimate(
    dict.fromkeys(_VALUES + _ABOUT_THEM, math.nan) | {"is_left_out": False},
    np.full(1 + RESAMPLES, math.nan),
    pd.DataFrame(),
)


def runs_by_place(frame: pd.DataFrame, run_ids: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    cut = zip(frame.strip_trials, frame.trials, strict=True)
    strips = [each if isinstance(each, list) else [trials] for each, trials in cut]
    costs = frame.reindex(columns=["cost", "cost.seconds"]).map(str)
    frame = with_units(with_model(frame)).assign(
        one=1,
        spoilt=has_spoilt_time(frame),
        clock=clock_of(frame),
        cost_of=costs["cost"] + costs["cost.seconds"],
        strips=strips,
        busiest_strip=list(map(max, strips)),
        error=(frame.best_value - frame.minimum.astype(float)).abs(),
        trials_made=frame.trials,
        places=frame.iterations * frame.width,
    )
    frame = with_unsolved_at_budget(frame)
    # A search that is no tree has only its iterations to show. Release 0.1.0 counted none.
    is_old_tree = frame.solver.isin(["nested", "multistep"]) & frame.build.str.startswith(OLD_BUILD)
    otherwise = frame.iterations.mask(is_old_tree)
    frame["subproblems"] = _named_figure(frame, "subproblems").fillna(otherwise)
    runs = dict(list(frame.groupby("run")))
    return {place: runs[run] for place, run in run_ids.items() if run in runs}


def main_clock(runs: Iterable[pd.DataFrame]) -> str | None:
    """The machine and build that timed most of a table. Its other times are not given."""
    clocks = Counter(clock for run in runs for clock in run.clock if clock != VIRTUAL_CLOCK)
    return max(clocks, key=clocks.__getitem__, default=None)


def estimate_of(
    measure: str,
    run: pd.DataFrame,
    baseline: pd.DataFrame | None,
    solved_only: bool,
    clock: str | None,
) -> Estimate | None:
    if measure.startswith("figures."):
        run = run.assign(figure=_named_figure(run, measure.removeprefix("figures.")))
    sides = [run, run if baseline is None else baseline]
    timing = least_real(side.timing.iloc[0] for side in sides)
    run, baseline = (_with_times(side, is_modelled=timing == "modelled") for side in sides)
    pairs = run.merge(baseline, on="instance", suffixes=("", "_1"))
    if pairs.empty:
        return None
    if "time" in measure:
        are_timed_alike = pairs[["clock", "clock_1"]].isin([clock, VIRTUAL_CLOCK]).all(axis=1)
        if not are_timed_alike.any():
            fields = NO_ESTIMATE.fields | {"timing": OTHER_CLOCK}
            return Estimate(fields, NO_ESTIMATE.resampled, pairs)
        pairs = pairs[are_timed_alike]
    if "time" in measure and (pairs.spoilt | pairs.spoilt_1).any():
        return Estimate(NO_ESTIMATE.fields | {"timing": SHARED}, NO_ESTIMATE.resampled, pairs)
    first, are_solved = pairs.iloc[0], pairs.solved & pairs.solved_1
    fields = NO_ESTIMATE.fields | {
        "unsolved": pairs.unit[~are_solved].nunique(),
        **{"problems": pairs.unit.nunique(), "class_size": first.units},
        "timing": timing if "time" in measure else "counted",
        **{"backend": first.backend, "device": first.device, "strips": first.strips},
    }
    is_partial = solved_only and measure != "solved" and are_solved.any()
    counted = pairs[are_solved] if is_partial else pairs
    columns = _RATIOS.get(measure, ("figure", "one"))
    above, below = pooled(counted.unit.to_numpy(), *counted[list(columns)].to_numpy(dtype=float).T)
    resampled = resampled_ratios(above, below).clip(max=1 if measure in _SHARES else math.inf)
    fields |= zip(["ours", "low", "high"], with_its_interval(resampled, len(above)), strict=True)
    fields |= {"least": (above / below).min(), "most": (above / below).max()}
    if measure.startswith("speedup"):
        fields |= {"mean": below.mean(), "baseline_mean": above.mean()}
    return Estimate(fields, resampled, pairs)


def _with_times(run: pd.DataFrame, *, is_modelled: bool) -> pd.DataFrame:
    seconds = run.model_seconds if is_modelled else run.seconds
    return run.assign(
        seconds=seconds, per_trial=seconds / run.trials_made, microseconds=1e6 * seconds
    )


def _named_figure(frame: pd.DataFrame, name: str) -> pd.Series:
    values = [each.get(name) if isinstance(each, dict) else None for each in frame.figures]
    return pd.Series(values, frame.index, dtype=float)
