"""What a reader needs beside the figures: caveats, settings, failures and the machine."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from globopt.analysis.means import below_their_minima
from globopt.analysis.pooling import with_units
from globopt.analysis.variants import settings_of
from globopt.report.table import Table
from globopt.time_model import is_program


def caveats(frame: pd.DataFrame) -> Iterator[str]:
    done = frame[frame.status != "failed"]
    if failures := len(frame) - len(done):
        yield f"Failed problems, left out of every figure: {failures}."
    for title, runs in done.groupby("title", sort=False):
        counts, size = runs.groupby("run").size(), runs.class_size.max()
        if counts.min() < size:
            yield f"{title}: the runs cover {_span(counts)} of its {size} problems."
        yield from _pooling(title, with_units(runs))
    has_baseline = done.count_baseline.isin(done.count_series[done.width == 1].unique())
    alone = done[~done.pool.isin(done.pool[has_baseline].unique())]
    for series in alone.drop_duplicates("pool").itertuples():
        name = " ".join(filter(None, [series.title, series.variant]))
        yield f"{name}: no speedups, since no run with p = 1 is stored to compare with."
    are_programs = is_program(done)
    if are_programs.any():
        stops = done[are_programs & (done.stop != "optimal")].stop.value_counts()
        others = ", ".join(f"{stop} ({count})" for stop, count in stops.items())
        yield (
            "For a linear program, trials and iterations are the solver's steps, and workers "
            f"share each step, so s(p) stays near 1.{f' Not optimal: {others}.' * bool(others)}"
        )
    if (done.target[~are_programs] == "none").any():
        remedy = (
            "target=value" if done.minimum.notna().any() else "a known minimum with target=value"
        )
        yield (
            "With target=none, solved means that the solver met its own stop rule, "
            "not that it found the global minimum."
            + f" So solvers are not ranked: {remedy} would do that."
            * (done.solver.nunique() > 1)
        )
    yield from _early_ends(done)
    yield from below_their_minima(done)
    if (done.width > done.p).any():
        yield (
            "In a tree, p is the trials of one leaf, and the efficiency is per trial under way: "
            "p times the leaves. The baseline has one leaf and p = 1."
        )
    if (done.backend == "virtual").any():
        yield (
            "On the virtual backend the modelled time is the virtual clock's, "
            "and the wall time is only what the simulation took."
        )
    yield from timing_caveats(done, divided_within=["baseline"])
    if len(done.drop_duplicates(["machine", "cpu"])) > 1:
        yield "The runs come from several machines. Each S(p) compares times from one."


def _early_ends(done: pd.DataFrame) -> Iterator[str]:
    """As with a user's eps, or a peer's own limit on trials: a larger budget would not help."""
    if done.empty:
        return
    has_ended = (done.target != "none") & done.stop.isin(["accuracy", "exhausted"])
    counts = done.solver[has_ended & (done.trials < done.budget)].value_counts(sort=False)
    if len(counts):
        yield (
            "Searches that ended by the solver's own rule, before the target and the budget: "
            f"{', '.join(f'{count:,} of {name}' for name, count in counts.items())}. "
            "They count as unsolved."
        )


def _pooling(title: str, runs: pd.DataFrame) -> Iterator[str]:
    searches = runs.groupby(["pool", "p", "unit"]).size()
    if runs.unit.nunique() > runs.problem_number.nunique() == 1:
        seeds = " The seeds of each repeat are averaged first." * bool(searches.max() > 1)
        yield f"{title} is one problem, so its means and intervals are over its repeats.{seeds}"
    elif searches.max() > 1:
        yield (
            f"{title}: each problem was searched {_span(searches)} times, with other seeds or as "
            "repeats. They are averaged first, so the problem counts once in every figure."
        )


def _span(counts: pd.Series) -> str:
    return " to ".join(map(str, sorted({counts.min(), counts.max()})))


def timing_caveats(
    done: pd.DataFrame, divided_within: Sequence[str] = ("machine", "cpu")
) -> Iterator[str]:
    if runs := done[done.shared_cores].run.nunique():
        yield (
            f"Runs that may have shared cores with other jobs: {runs}. Their counts hold, but they "
            "give no S(p). To time them, run one job at a time, or on nodes of their own."
        )
    real = done[done.backend != "virtual"]
    if len(real) and (builds := real.groupby(list(divided_within)).build.nunique().max()) > 1:
        yield (
            f"The times come from {builds} builds of globopt. All counts compare, but a time is "
            "divided only by one from the same build, and a mean time may mix builds. "
            "To time them all again, add --force to the command that ran them."
        )


def settings_table(frame: pd.DataFrame) -> Table:
    """Every value that each key took, by class."""
    titles = list(frame.title.unique())
    values: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for run in frame.drop_duplicates("run").itertuples():
        for key, value in {**settings_of(run.settings), "p": str(run.p)}.items():
            if value != "null":
                values[key][run.title][value] = None
    groups = list(dict.fromkeys(key.partition(".")[0] for key in values))
    rows = [
        [key, *(", ".join(values[key][title]) or "—" for title in titles)]
        for key in sorted(values, key=lambda key: groups.index(key.partition(".")[0]))
    ]
    return Table("settings", "Settings", ["Key", *titles], rows)


def failures_table(frame: pd.DataFrame) -> Table | None:
    failed = frame[frame.status == "failed"]
    if frame.seed.nunique() > 1:
        failed = failed.assign(
            variant=(failed.variant + " seed=" + failed.seed.astype(str)).str.strip()
        )
    rows = [
        [title, variant or "—", str(p), ", ".join(map(str, problems.instance)), error]
        for (title, variant, p, error), problems in failed.groupby(
            ["title", "variant", "p", "error"], sort=False
        )
    ]
    header = ["Class", "Settings", "p", "Problems", "Error"]
    return Table("failures", "Failures", header, rows) if rows else None


def machines_table(frame: pd.DataFrame) -> Table:
    names = {"machine": "Machine", "cpu": "CPU", "cores": "Cores", "device": "Device"}
    names |= {"system": "System", "commit": "Commit", "packages": "Versions"}
    if frame.build.nunique() > 1:
        names["build"] = "Build"
    names = {column: name for column, name in names.items() if frame[column].notna().any()}
    groups = frame.fillna({"commit": "—", "device": "—"}).groupby(list(names), sort=False).finished
    rows = [[*map(str, values), f"{times.max():%Y-%m-%d %H:%M} UTC"] for values, times in groups]
    header = [*names.values(), "Last result"]
    return Table("machines", "Machines and versions", header, rows)
