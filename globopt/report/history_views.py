"""The part of a report that rests on histories: which views it shows, and what it says of them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.best_2009 import remarks_on_2009
from globopt.analysis.convergence import convergence, fixed_budgets
from globopt.analysis.ecdf import areas, ecdf
from globopt.analysis.histories import Axis
from globopt.analysis.history_groups import Group, along, history_groups
from globopt.analysis.hosting import listed
from globopt.analysis.speedup_by_accuracy import speedups_by_accuracy
from globopt.report.history_plots import convergence_plot, ecdf_plot
from globopt.report.history_tables import (
    areas_table,
    fixed_budget_table,
    speedup_by_accuracy_table,
)
from globopt.report.table import Table
from globopt.store.history import TARGETS
from globopt.time_model import is_program

MOST_PANELS = 12


@dataclass
class HistoryViews:
    tables: list[Table] = field(default_factory=list)
    plots: dict[str, Figure] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """For the head of the report."""
    remarks: list[str] = field(default_factory=list)
    """For the head of this part."""


def history_views(
    done: pd.DataFrame,
    labels: pd.DataFrame | None = None,
    compared: pd.DataFrame | None = None,
    cast: Collection[str] = (),
) -> HistoryViews:
    """Of the groups that `history_groups` makes of these arguments."""
    views = HistoryViews()
    if labels is not None and labels.empty:
        return views
    views.notes += lacking_histories(done if labels is None else done[done.run.isin(labels.run)])
    if labels is None and len(done) and len(ratios := speedups_by_accuracy(done)):
        views.tables.append(speedup_by_accuracy_table(ratios))
    groups = history_groups(done, labels, compared)
    on_axes = {axis: some for axis, some in _worth_showing(groups) if some}
    by_area = {axis: each for axis, some in on_axes.items() if len(each := areas(some, axis))}
    if by_area:
        views.tables.append(areas_table(by_area))
    merit = merit_of(by_area["trials"]) if by_area else []
    for axis, some in on_axes.items():
        if len(medians := fixed_budgets(some, axis)):
            views.tables.append(fixed_budget_table(medians, axis))
        views.plots |= _plots(some[:MOST_PANELS], axis, merit, cast)
    views.remarks += [*_remarks(groups), *remarks_on_2009(groups)]
    if compared is not None:
        views.remarks += guests_left_out(compared)
    return views


def merit_of(by_area: pd.DataFrame) -> list[str]:
    """The variants, by how far they fall short of each group's best area: groups differ in ease."""
    shortfalls = by_area.groupby("title").area.transform("max") - by_area.area
    means = shortfalls.groupby(by_area.variant, sort=False).mean()
    return list(means.sort_values(kind="stable").index)


def _worth_showing(groups: list[Group]) -> Iterator[tuple[Axis, list[Group]]]:
    """Iterations differ from trials only in a parallel run, and a time needs another beside it."""
    yield "trials", groups
    yield (
        "iterations",
        [g for g in groups if any(h.searches.width.max() > 1 for h in g.variants.values())],
    )
    yield "seconds", [group for group in along(groups, "seconds") if len(group.variants) > 1]


def _plots(
    groups: list[Group], axis: Axis, merit: list[str], cast: Collection[str]
) -> Iterator[tuple[str, Figure]]:
    curves = convergence(groups, axis)
    for measure, own in curves[curves.y < float("inf")].groupby("measure"):
        name = "convergence" if measure == "error" else "best_values"
        yield f"{name}_{axis}", convergence_plot(own, axis, merit=merit, cast=cast)
    if len(curves := ecdf(groups, axis)):
        yield f"ecdf_{axis}", ecdf_plot(curves, axis, merit=merit, cast=cast)


def lacking_histories(done: pd.DataFrame) -> Iterator[str]:
    if len(done) and (runs := done.run[done.history.isna() & ~is_program(done)].nunique()):
        yield (
            f"Runs that were stored without histories, and so have no convergence curves: {runs}. "
            "To solve them again for that, add history=true to the command that ran them."
        )


def guests_left_out(compared: pd.DataFrame) -> Iterator[str]:
    if compared.empty:
        return
    if len(names := compared.variant[compared.is_guest & compared.history.isna()].unique()):
        yield f"Left out, since they have no histories: {listed(names)}."


def _remarks(groups: list[Group]) -> Iterator[str]:
    counts = sorted({group.covered for group in groups if group.has_minima})
    if fewer := [count for count in counts if count < len(TARGETS)]:
        some = " to ".join(map(str, sorted({fewer[0], fewer[-1]})))
        where = " in some classes" * (fewer != counts)
        is_one_range = len(fewer) == 1 and fewer[0] > 0
        finest = f", from 100 down to {TARGETS[fewer[0] - 1]:.3g}" * is_one_range
        yield (
            "A search that stopped at its target says nothing of finer accuracies or later trials. "
            f"So{where} the ECDF rests on only {some} of the {len(TARGETS)} accuracies{finest}. "
            "For all of them, run with target=value target.absolute=1e-8."
        )
    if len(groups) > MOST_PANELS:
        yield (
            f"The plots show the first {MOST_PANELS} of {len(groups)} classes and settings. "
            "The tables have them all."
        )
