"""Which runs of a sweep can be set against each other.

A *variant* is a solver with its options. Variants are compared within a *group*: a problem class
under one set of the other settings, such as p and the target. Runs with other seeds share a group.
"""

from collections.abc import Mapping, Sequence
from itertools import product

import pandas as pd

from globopt.analysis.pooling import with_units
from globopt.analysis.variants import settings_of
from globopt.experiments.config import ExperimentConfig

# All that a comparison reads: every step copies the frame, and a run's settings are most of it.
_COMPARED = [
    *("run", "solver", "seed", "instance", "problem_number", "unit", "finished", "budget"),
    *("solved", "trials", "dimension", "own_seconds", "shared_cores"),
]


def comparable_results(done: pd.DataFrame) -> pd.DataFrame:
    """The results of every group that has several variants and a target to judge them by."""
    runs = done[done.target != "none"].drop_duplicates("run")
    if len(runs) < 2:
        return done[:0]
    runs = labelled_runs(runs)
    # A tree brings its baseline along, which makes no comparison by itself.
    of_trees = runs.count_baseline[runs.count_baseline != runs.count_series]
    asked_for = runs.variant.mask((runs.width == 1) & runs.count_series.isin(of_trees))
    rivals = runs.assign(variant=asked_for).groupby("group")[["solver", "variant"]]
    runs = runs[rivals.transform("nunique").max(axis=1) > 1]
    results = with_units(done)[_COMPARED].assign(
        variant=done.run.map(runs.variant), group=done.run.map(runs.group)
    )
    return results.dropna(subset="group")


def labelled_runs(done: pd.DataFrame, ignoring: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each run, by its id, with its `variant` and its `group`."""
    runs = done.drop_duplicates("run").set_index("run")
    settings = pd.DataFrame([settings_of(each) for each in runs.settings], index=runs.index)
    settings = settings.assign(p=runs.p.astype(str))
    settings = settings.drop(columns=["seed", "keep_trials", "history", *ignoring], errors="ignore")
    own = settings.filter(regex=r"^solver\.")
    common = settings.drop(columns=[*own, "solver"])
    return runs.assign(
        variant=runs.solver + _differences(own, [runs.title, runs.solver]),
        group=runs.title + _differences(common, [runs.title], opening=", "),
    )


def comparable_results_of_experiment(
    done: pd.DataFrame, config: ExperimentConfig, ids: Mapping[str, str]
) -> pd.DataFrame:
    """In the tables that an experiment compares, each row is a variant and each column a group."""
    cells = [
        (ids.get(config.tables[name].place(name, row, column)), row, column)
        for name in config.compare
        for column, row in product(config.tables[name].columns, config.tables[name].rows)
    ]
    results = pd.DataFrame(cells, columns=["run", "variant", "group"])
    if done.empty:  # it then lacks the columns of a result
        return results[:0]
    results = results.merge(with_units(done)[_COMPARED], on="run")
    return results[results.groupby("group").variant.transform("nunique") > 1]


def on_common_problems(results: pd.DataFrame) -> pd.DataFrame:
    """One result for each variant on each problem and seed that all those of its group have.

    With as many seeds on each side, the gaps between equal solvers are symmetric, as tests assume.
    """
    problem = ["group", "seed", "instance"]
    # Counts are the same on any machine, so the latest stands.
    results = results.loc[
        results.sort_values("finished").drop_duplicates([*problem, "variant"], keep="last").index
    ].sort_index()
    variants = results.groupby("group").variant.transform("nunique")
    return results[results.groupby(problem).variant.transform("size") == variants]


def _differences(settings: pd.DataFrame, keys: list[pd.Series], opening: str = " ") -> pd.Series:
    """For each run, the settings that vary among the runs with its `keys`, as overrides."""
    named = settings.notna()
    for key in settings:
        # An option that only some runs have tells them apart, unless the choice of its part does.
        part = key.partition(".")[0]
        alike = [*keys, settings[part].fillna("")] if part != key and part in settings else keys
        named[key] &= settings[key].fillna("").groupby(alike).transform("nunique") > 1
    words = (
        " ".join(f"{key.removeprefix('solver.')}={value}" for key, value in own.dropna().items())
        for _, own in settings.where(named).iterrows()
    )
    return pd.Series([opening + each if each else "" for each in words], settings.index)
