"""Which runs of a sweep can be set against each other.

An *entrant* is a solver with its options. A *field* is a problem class under one set of the other
settings, such as p and the target. Runs with other seeds share a field.
"""

from collections.abc import Mapping
from itertools import product

import pandas as pd

from globopt.analysis.pooling import with_units
from globopt.analysis.variants import settings_of
from globopt.experiments.config import ExperimentConfig

# All that a comparison reads: every step copies the frame, and a run's settings are most of it.
_COMPARED = [
    *("run", "solver", "seed", "instance", "problem_number", "unit", "finished", "budget"),
    *("solved", "trials", "best_point", "own_seconds", "shared_cores"),
]


def entries_of(done: pd.DataFrame) -> pd.DataFrame:
    """The results of every field that has several solvers and a target to judge them by."""
    runs = done[done.target != "none"].drop_duplicates("run").set_index("run")
    if runs.solver.nunique() < 2:
        return done[:0]
    settings = pd.DataFrame([settings_of(each) for each in runs.settings], index=runs.index)
    settings = settings.assign(p=runs.p.astype(str)).drop(columns="seed")
    own = settings.filter(regex=r"^solver\.")
    common = settings.drop(columns=[*own, "solver"])
    entrants = runs.solver + _differences(own, [runs.title, runs.solver])
    fields = runs.title + _differences(common, [runs.title], opening=", ")
    entries = with_units(done)[_COMPARED].assign(
        entrant=done.run.map(entrants), field=done.run.map(fields)
    )
    entries = entries.dropna(subset="field")
    return entries[entries.groupby("field").solver.transform("nunique") > 1]


def entries_of_experiment(
    done: pd.DataFrame, outline: ExperimentConfig, ids: Mapping[str, str]
) -> pd.DataFrame:
    """In the tables that a work compares, each row is an entrant and each column a field."""
    cells = [
        (ids.get(outline.tables[name].place(name, row, column)), row, column)
        for name in outline.compare
        for column, row in product(outline.tables[name].columns, outline.tables[name].rows)
    ]
    entries = pd.DataFrame(cells, columns=["run", "entrant", "field"])
    if done.empty:  # it then lacks the columns of a result
        return entries[:0]
    entries = entries.merge(with_units(done)[_COMPARED], on="run")
    return entries[entries.groupby("field").entrant.transform("nunique") > 1]


def on_common_problems(entries: pd.DataFrame) -> pd.DataFrame:
    """One result for each entrant on each problem and seed that all those of a field have.

    With as many seeds on each side, the gaps between equal solvers are symmetric, as tests assume.
    """
    problem = ["field", "seed", "instance"]
    # Counts are the same on any machine, so the latest stands.
    entries = entries.loc[
        entries.sort_values("finished").drop_duplicates([*problem, "entrant"], keep="last").index
    ].sort_index()
    entrants = entries.groupby("field").entrant.transform("nunique")
    return entries[entries.groupby(problem).entrant.transform("size") == entrants]


def _differences(settings: pd.DataFrame, groups: list[pd.Series], opening: str = " ") -> pd.Series:
    """For each run, the settings that vary within a group, as on the command line."""
    named = settings.notna()
    for key in settings:
        named[key] &= settings[key].groupby(groups).transform("nunique") > 1
    words = (
        " ".join(f"{key.removeprefix('solver.')}={value}" for key, value in own.dropna().items())
        for _, own in settings.where(named).iterrows()
    )
    return pd.Series([opening + each if each else "" for each in words], settings.index)
