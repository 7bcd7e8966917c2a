"""Which runs of a sweep can be set against each other.

A *variant* is a solver with its options. Variants are compared within a *group*: a problem class
under one set of the other settings, such as p and the target. Runs with other seeds share a group.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from globopt.analysis.guests import IMPORTED, REFERENCE, Guest, guests_in
from globopt.analysis.hosting import Hosted, listed
from globopt.analysis.pooling import with_units
from globopt.analysis.variants import of_latest_revisions, settings_of
from globopt.analysis.visits import notes_of, visits_of
from globopt.experiments.config import ExperimentConfig
from globopt.store.frame import finished, joined

WITH_OTHERS = ", with other runs"
"""It ends the name of a group with guests, where the group stands without them too."""

# All that a comparison reads: every step copies the frame, and each setting is a column of it.
_COMPARED = [
    *("run", "solver", "seed", "instance", "problem_number", "unit", "finished", "budget"),
    *("solved", "trials", "dimension", "own_seconds", "shared_cores"),
    *("history", "minimum", "stop", "iterations", "width", "settings"),
]


@dataclass(frozen=True)
class Comparison:
    results: pd.DataFrame
    """Of every group that has several variants and a target to judge them by."""
    guests: dict[tuple[str, str], Guest]
    """By their group and variant."""
    notes: list[str]
    """What was left out or cut to make it fair. Show them with any figure taken from it."""


def compare(stored: pd.DataFrame, reference: pd.DataFrame | None = None) -> Comparison:
    """From a frame of stored results, and any from `runner.reference.load_reference`.

    The imported runs among the stored ones, and the reference's, are fitted to the others' groups.
    """
    done = (
        stored[(stored.status != "failed") & (stored.target != "none")] if len(stored) else stored
    )
    if done.empty:
        notes = ["There is no ranking against the reference, since no result here has a target."]
        return Comparison(done, {}, notes * (reference is not None))
    done = with_units(finished(done) if "error" in done else done)
    is_imported = done.imported_from.notna()
    own = of_latest_revisions(done[~is_imported]) if not is_imported.all() else done[:0]
    guests = guests_in(done[is_imported], IMPORTED, _COMPARED)
    if reference is not None:
        guests += guests_in(with_units(reference), REFERENCE, _COMPARED)
    runs, results = _grouped(own)
    is_asked = reference is not None
    has_guests = bool(guests) or is_asked
    visits = visits_of(guests, runs, on_common_problems(results), is_asked) if has_guests else []
    with_rivals = _groups_with_rivals(runs)
    places = {group: place for place, group in enumerate(runs.group.unique())}
    # Guests must not cost the user the whole ranking of their own solvers.
    visits = [_set_apart(v) if v.cuts_its_own and v.group in with_rivals else v for v in visits]
    visited = [each for each in visits if each.guests]
    alone = with_rivals - {each.group for each in visited}
    parts = [results[results.group.isin(alone)], *(each.results for each in visited)]
    if filled := [part for part in parts if len(part)]:
        places |= {group + WITH_OTHERS: place for group, place in places.items()}
        results = pd.concat(filled, ignore_index=True)
        results = results.sort_values("group", key=lambda names: names.map(places), kind="stable")
    else:
        results = results[:0]
    notes = [*_why_solvers_never_meet(runs), *notes_of(visits)]
    if len(results) and (older := done.run[~is_imported].nunique() - len(runs)):
        notes.append(f"Runs of older revisions, left out of the comparison: {older}.")
    joined = {(each.group, name): guest for each in visits for name, guest in each.guests.items()}
    return Comparison(results, joined, notes)


def comparable_results(stored: pd.DataFrame, reference: pd.DataFrame | None = None) -> pd.DataFrame:
    return compare(stored, reference).results


def labelled_runs(done: pd.DataFrame, ignoring: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each run, by its id, with its `variant` and its `group`."""
    runs = joined(done.drop_duplicates("run").set_index("run"))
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
    results = results.merge(with_units(done)[_COMPARED], on="run").assign(is_guest=False)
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


def _grouped(own: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The labelled runs, and their results."""
    runs = labelled_runs(own) if len(own) else own.assign(variant="", group="").set_index("run")
    results = own[_COMPARED].assign(
        variant=own.run.map(runs.variant), group=own.run.map(runs.group), is_guest=False
    )
    # Times are set side by side only from one machine: the one that a group used last.
    machines = (runs.machine + runs.cpu).loc[runs.last_used.sort_values().index]
    timed = machines.index[machines == machines.groupby(runs.group).transform("last")]
    return runs, results.assign(own_seconds=results.own_seconds.where(results.run.isin(timed)))


def _set_apart(visit: Hosted) -> Hosted:
    group = visit.group + WITH_OTHERS
    return replace(visit, group=group, results=visit.results.assign(group=group))


def _groups_with_rivals(runs: pd.DataFrame) -> set[str]:
    # A tree brings its baseline along, which makes no comparison by itself.
    of_trees = runs.count_baseline[runs.count_baseline != runs.count_series]
    asked_for = runs.variant.mask((runs.width == 1) & runs.count_series.isin(of_trees))
    rivals = runs.assign(variant=asked_for).groupby("group")[["solver", "variant"]].nunique()
    return set(rivals.index[rivals.max(axis=1) > 1])


def _why_solvers_never_meet(runs: pd.DataFrame) -> Iterator[str]:
    """As when two commands of a study had different budgets."""
    for title, own in runs.groupby("title", sort=False):
        solvers = own.groupby("group", sort=False).solver.unique()
        if solvers.map(len).max() < own.solver.nunique():
            groups = [
                f"{listed(names)} with {group.removeprefix(f'{title}, ')}"
                if group != title
                else f"{listed(names)} with the rest"
                for group, names in solvers.items()
            ]
            yield (
                f"{title}: solvers are ranked together only where their other settings agree. "
                f"Here are {listed(groups, '; ')}."
            )


def _differences(settings: pd.DataFrame, keys: list[pd.Series], opening: str = " ") -> pd.Series:
    """For each run, the settings that vary among the runs with its `keys`, as overrides."""
    named = settings.notna()
    for key in settings:
        # An option that only some runs have tells them apart, unless the choice of its part does.
        part = key.partition(".")[0]
        alike = [*keys, settings[part].fillna("")] if part != key and part in settings else keys
        named[key] &= settings[key].fillna("").groupby(alike).transform("nunique") > 1
    names = np.array([key.removeprefix("solver.") for key in settings])
    words = (
        " ".join(f"{name}={value}" for name, value in zip(names[shown], own[shown], strict=True))
        for own, shown in zip(settings.to_numpy(), named.to_numpy(dtype=bool), strict=True)
    )
    return pd.Series([opening + each if each else "" for each in words], settings.index)
