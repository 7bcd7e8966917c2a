"""Solvers against each other, from a frame with the columns `group` and `variant`."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from globopt.analysis.pooling import shares_within

SIGNIFICANCE_LEVEL = 0.05
_UNIT = ["group", "variant", "unit"]
_PROBLEM = ["group", "seed", "instance"]


def by_group(results: pd.DataFrame) -> pd.DataFrame:
    """A row for each variant of each group: those that solve more first, then the quicker."""
    own_seconds = results.own_seconds.astype(float).where(~results.shared_cores)
    results = results.assign(
        penalised=_penalised_trials(results),
        own_seconds=own_seconds,
        timed_trials=results.trials.where(own_seconds.notna()),
    )
    averaged = ["solved", "penalised", "trials", "own_seconds", "timed_trials"]
    units = results.groupby(_UNIT, sort=False)[averaged].mean()
    units = units.assign(
        unsolved=units.solved < 1, at_most=units.penalised.where(units.solved == 1)
    )
    table = units.fillna({"at_most": np.inf}).groupby(["group", "variant"], sort=False)
    table = table.agg(
        problems=("solved", "size"),
        solved=("solved", "sum"),
        mean=("penalised", "mean"),
        median=("penalised", "median"),
        worst=("penalised", "max"),
        **{name: (name, "sum") for name in ("unsolved", "trials", "own_seconds", "timed_trials")},
        median_at_most=("at_most", lambda trials: np.median(trials.to_numpy())),
    )
    table["solved"] = table.solved.round(9)
    table["median_is_a_bound"] = table.pop("median_at_most") > table["median"]
    table["expected_running_time"] = table.pop("trials") / table.solved
    table["own_microseconds"] = 1e6 * table.pop("own_seconds") / table.pop("timed_trials")
    groups = [
        _ranked(group.reset_index(), -group.solved, group["mean"])
        for _, group in table.groupby("group", sort=False)
    ]
    return pd.concat(groups, ignore_index=True)


def overall(results: pd.DataFrame) -> pd.DataFrame:
    """Over the groups that have every variant. Each group weighs the same, whatever its size."""
    variants = results.groupby("group").variant.transform("nunique")
    results = results[variants == results.variant.nunique()]
    results = results.assign(
        penalised=_penalised_trials(results), needed=_trials_to_target(results)
    )
    problems = results.groupby(_PROBLEM)
    results = results.assign(
        place=problems.needed.rank(),
        log_ratio=np.log(results.penalised / problems.penalised.transform("min")),
    )
    units = results.groupby(_UNIT, sort=False)[["solved", "place", "log_ratio"]].mean()
    group_means = units.groupby(["variant", "group"], sort=False).mean()
    means = group_means.groupby("variant", sort=False).mean()
    table = pd.DataFrame(
        {
            "groups": results.group.nunique(),
            "share_solved": means.solved,
            "mean_place": means.place,
            "ratio_to_best": np.exp(means.log_ratio),
        }
    )
    return _ranked(table.reset_index(), -table.share_solved.round(12), table.mean_place.round(12))


def paired_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Wilcoxon's signed-rank test for every pair in each group, on each problem's log mean trials.

    `corrected` is Holm's p-value over all of them. `ahead` is the one that the ranks favour.
    """
    tests = pd.DataFrame(_tests(results), columns=["group", "ahead", "behind", "p_value"])
    in_order = tests.p_value.sort_values(kind="stable")
    corrected = (in_order * np.arange(len(tests), 0, -1)).cummax().clip(upper=1)
    return tests.assign(corrected=corrected)


def data_profiles(results: pd.DataFrame) -> pd.DataFrame:
    """Moré and Wild's profiles: the share solved within so many times N + 1 trials."""
    return _profiles(results, _trials_to_target(results) / (results.dimension + 1))


def performance_profiles(results: pd.DataFrame) -> pd.DataFrame:
    """Dolan and Moré's profiles: the share solved within a factor of the quickest's trials."""
    results = results.assign(needed=_trials_to_target(results))
    return _profiles(results, results.needed / results.groupby(_PROBLEM).needed.transform("min"))


def _penalised_trials(results: pd.DataFrame) -> pd.Series:
    """An unsolved problem counts the whole budget."""
    return results.trials.where(results.solved, results.budget)


def _trials_to_target(results: pd.DataFrame) -> pd.Series:
    return results.trials.where(results.solved, np.inf)


def _ranked(table: pd.DataFrame, *keys: pd.Series) -> pd.DataFrame:
    """Sorted by the keys in turn. Equals share a rank."""
    ranks = table.groupby([key.to_numpy() for key in keys]).ngroup().rank(method="min").astype(int)
    return table.assign(rank=ranks).sort_values("rank", kind="stable")


def _tests(results: pd.DataFrame) -> Iterator[tuple[str, str, str, float]]:
    results = results.assign(penalised=_penalised_trials(results))
    for name, group in results.groupby("group", sort=False):
        trials = np.log(group.groupby(["problem_number", "variant"]).penalised.mean().unstack())
        for one, other in combinations(group.variant.unique(), 2):
            gaps = (trials[one] - trials[other]).round(12)  # so that equal ratios tie
            gaps = gaps[gaps != 0]
            is_behind = (gaps.abs().rank() * np.sign(gaps)).sum() > 0
            p_value = float(wilcoxon(gaps).pvalue) if len(gaps) > 1 else 1.0
            yield (name, other, one, p_value) if is_behind else (name, one, other, p_value)


def _profiles(results: pd.DataFrame, costs: pd.Series) -> pd.DataFrame:
    """The corners of each variant's step curve, from the group's least cost to its greatest."""
    curves, results = [], results.assign(cost=costs.where(results.solved))
    for name, group in results.groupby("group", sort=False):
        ends = [group.cost.min(), group.cost.max()] if group.solved.any() else [1.0]
        for variant, own in group.groupby("variant", sort=False):
            cost = np.unique([*ends, *own.cost.dropna()])
            share = shares_within(own, own.cost, cost)
            curve = {"title": name, "variant": variant, "cost": cost, "share": share}
            curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)
