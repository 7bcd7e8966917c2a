"""Means over the problems of a class."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from globopt.analysis.pooling import shares_within, with_units
from globopt.time_model import is_left_out, is_program, least_real, with_model

_AVERAGED = ["solved", "trials", "iterations", "wall_seconds", "seconds"]
_ROUNDING = 1e-6  # a minimum is often published to so many digits


def with_unsolved_at_budget(frame: pd.DataFrame) -> pd.DataFrame:
    """An unsolved problem counts the whole budget, so that giving up early wins nothing."""
    whole_iterations = np.maximum(frame.iterations, -(-frame.budget // frame.width))
    return frame.assign(
        trials=frame.trials.where(frame.solved, frame.budget),
        iterations=frame.iterations.where(frame.solved, whole_iterations),
    )


def class_means(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each p of each pool. With any problem `unsolved`, its means are lower bounds.

    A problem that only some seeds solve counts in `solved` as that share, and in `unsolved` whole.

    Where no target says what was found, the error does, or failing that the value itself,
    if the class is one problem.
    """
    frame = with_units(with_model(frame))
    values = frame.best_value.where(frame.target == "none")
    minima = frame.minimum.astype(float)
    frame = frame.assign(best_value=values.where(minima.isna()), error=(values - minima).abs())
    frame = frame.assign(seconds=frame.seconds.mask(is_left_out(frame)))
    frame = with_unsolved_at_budget(frame).assign(solved=frame.solved.astype(float))
    units = frame.groupby(["pool", "p", "unit"], sort=False)[_AVERAGED].transform("mean")
    frame = frame.assign(**units, unsolved=units.solved < 1, lacks_time=frame.seconds.isna())
    firsts = frame.drop_duplicates(["pool", "p", "unit"]).groupby(["pool", "p"], sort=False)
    searches = frame.groupby(["pool", "p"], sort=False)
    return pd.DataFrame(
        {
            **searches[["title", "variant", "p", "width"]].first(),
            "workers": searches.workers.min(),
            "problems": firsts.size(),
            "solved": firsts.solved.sum().round(9),
            **firsts[["trials", "iterations", "wall_seconds"]].mean(),
            "wall_timing": searches.wall_timing.first(),
            "shared_cores": searches.shared_cores.any(),
            "seconds": firsts.seconds.mean().mask(searches.lacks_time.any()),
            "timing": searches.timing.agg(least_real),
            "best_value": searches.best_value.min().where(searches.problem_number.nunique() == 1),
            "greatest_error": searches.error.max(),
            "unsolved": firsts.unsolved.sum(),
            "searches": searches.size(),
        }
    ).reset_index(drop=True)


def below_their_minima(done: pd.DataFrame) -> Iterator[str]:
    """A line for each class in which a trial was lower than its problem says is possible."""
    if done.empty:
        return
    minima = done.minimum.astype(float)
    is_below = done.best_value < minima - _ROUNDING * minima.abs().clip(lower=1)
    for title, own in done[is_below & ~is_program(done)].groupby("title", sort=False):
        first = own.iloc[0]
        yield (
            f"{title}: problem {first.instance} has the value {first.best_value:.10g}, below its "
            f"stated minimum of {first.minimum:.10g}. Correct the minimum, since errors and "
            f"value targets rest on it. Results with such a value: {len(own):,}."
        )


def solved_shares(frame: pd.DataFrame) -> pd.DataFrame:
    """The corners of each run's step curve: the share of its problems solved within `trials`."""
    curves = []
    for (title, variant, p), run in with_units(frame).groupby(
        ["title", "variant", "p"], sort=False
    ):
        trials = np.unique([run.trials.min(), *run.trials[run.solved], run.trials.max()])
        share = shares_within(run, run.trials.where(run.solved), trials)
        corners = {
            "trials": [trials[0], *trials],
            "share": [0.0, *share],
            "budget": run.budget.max(),
        }
        curves.append(pd.DataFrame({"title": title, "variant": variant, "p": p, **corners}))
    return pd.concat(curves, ignore_index=True)
