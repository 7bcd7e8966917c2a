"""A report's plots, each as a Matplotlib figure to show in a notebook, to change or to save.

The arguments that they share:

- `results`: what `benchmark` or `load_results` gave, filtered or joined as you like, or a folder;
- `against`: "trials", "iterations" or "seconds", along the x axis;
- `reference`: other runs to draw too, as for `globopt.ranking`;
- `highlight`: the lines that stand out, by their labels or their solvers. The rest are grey.

Each raises `ValueError` if there is nothing to draw, and warns of what it leaves out.
"""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis import convergence as _convergence
from globopt.analysis import ecdf as _ecdf
from globopt.analysis.histories import Axis
from globopt.analysis.history_groups import Group, along, history_groups
from globopt.analysis.speedup_by_accuracy import speedups_by_accuracy
from globopt.errors import InputError
from globopt.given_results import Results, compared, selection_of, warn
from globopt.report import history_views
from globopt.report.comparison import merit_in
from globopt.report.history_plots import convergence_plot, ecdf_plot
from globopt.report.model_check import check_notes
from globopt.report.plots import speedup_by_accuracy_plot, with_solver_names
from globopt.report.profile_plots import data_profile_plot, performance_profile_plot
from globopt.report.search_plot import search_plot
from globopt.report.selection import Selection
from globopt.runner.reference import Reference

__all__ = [
    "convergence",
    "data_profiles",
    "ecdf",
    "performance_profiles",
    "problems_solved",
    "search",
    "speedup",
    "speedup_by_accuracy",
]

Highlight = str | Iterable[str] | None

_NO_PARALLEL_RUN = "There is no speedup to draw: it takes a run with p above 1 and its p = 1 run."


def convergence(
    results: Results = "results",
    *,
    against: Axis = "trials",
    reference: Reference = None,
    highlight: Highlight = None,
) -> Figure:
    """The median of the best error so far, with its quartiles. Without a minimum, of the value."""
    groups, merit, cast = _histories(results, against, reference)
    curves = _convergence.convergence(groups, against)
    curves = curves[curves.y < np.inf]
    if curves.empty:
        raise InputError("There is no curve to draw: most of the searches had no finite value.")
    if curves.measure.nunique() > 1:
        others = ", ".join(curves.title[curves.measure != "error"].unique())
        warn(f"Left out, since no minimum is known: {others}. Draw those alone.")
        curves = curves[curves.measure == "error"]
    return convergence_plot(curves, against, merit=merit, highlight=_names(highlight), cast=cast)


def ecdf(
    results: Results = "results",
    *,
    against: Axis = "trials",
    reference: Reference = None,
    highlight: Highlight = None,
) -> Figure:
    """The share of the pairs of a problem and an accuracy that each solver has reached."""
    groups, merit, cast = _histories(results, against, reference)
    if (curves := _ecdf.ecdf(groups, against)).empty:
        raise InputError(
            "There is no ECDF to draw: it takes problems whose minimum is known, and searches that "
            "went on to an error below 100. Run with target=value target.absolute=1e-8."
        )
    return ecdf_plot(curves, against, merit=merit, highlight=_names(highlight), cast=cast)


def data_profiles(
    results: Results = "results", *, reference: Reference = None, highlight: Highlight = None
) -> Figure:
    """The share of the problems solved within so many times N + 1 trials, for N variables."""
    selection = selection_of(results, reference)
    common = compared(selection)
    return data_profile_plot(common, merit_in(common), _names(highlight), selection.cast)


def performance_profiles(
    results: Results = "results", *, reference: Reference = None, highlight: Highlight = None
) -> Figure:
    """The share of the problems solved within a factor of the quickest solver's trials."""
    selection = selection_of(results, reference)
    common = compared(selection)
    return performance_profile_plot(common, merit_in(common), _names(highlight), selection.cast)


def problems_solved(results: Results = "results", *, highlight: Highlight = None) -> Figure:
    """The share of the problems solved within so many trials, for each solver or each p."""
    selection = _own(results)
    warn(*selection.notes_on_plots())
    return selection.solved_plot(_names(highlight))


def speedup(results: Results = "results", *, highlight: Highlight = None) -> Figure:
    """S(p), the speedup in time, and s(p), the speedup in iterations, with 95% intervals."""
    selection = _own(results)
    if (figure := selection.speedup_plot(_names(highlight))) is None:
        raise InputError(_NO_PARALLEL_RUN)
    warn(*selection.notes_on_plots(), *check_notes(selection.done))
    return figure


def speedup_by_accuracy(results: Results = "results", *, highlight: Highlight = None) -> Figure:
    """s(p) to the first hit of each accuracy, over the problems on which both runs reached it."""
    selection = _own(results)
    done = selection.of_one_revision
    lacking = list(history_views.lacking_histories(done))
    if (ratios := speedups_by_accuracy(done)).empty:
        raise InputError(" ".join([_NO_PARALLEL_RUN, "Both need a known minimum.", *lacking]))
    warn(*lacking)
    return speedup_by_accuracy_plot(
        with_solver_names(ratios, done), _names(highlight), selection.cast
    )


def search(results: Results = "results") -> Figure:
    """The trials of one search, over its function of one or two variables. See `keep_trials`."""
    done = _own(results, reference=False).done
    traces = done.get("trace", pd.Series()).dropna()
    drawable = [trace for trace in traces if len(trace["bounds"]) < 3]
    if not drawable:
        raise InputError(
            "There is no search to draw: it takes a problem of one or two variables, "
            'solved with keep_trials=True and backend="serial".'
        )
    if len(drawable) > 1:
        raise InputError(f"There are {len(drawable):,} searches: keep one row, as by frame[:1].")
    return search_plot(drawable[0])


def _own(results: Results, reference: Reference = None) -> Selection:
    """The reference is not drawn, but has a say in the colours."""
    if (selection := selection_of(results, reference)).done.empty:
        raise InputError("Imported runs are only compared: draw their ECDF or their profiles.")
    return selection


def _histories(
    results: Results, against: Axis, reference: Reference
) -> tuple[list[Group], list[str], list[str]]:
    """The groups to draw, their variants by merit, and the cast."""
    selection = selection_of(results, reference)
    done, comparison = selection.of_one_revision, selection.comparison
    groups = history_groups(done, compared=comparison.results)
    shown = along(groups, against)
    notes = [
        *history_views.lacking_histories(done),
        *history_views.guests_left_out(comparison.results),
    ]
    if not shown:
        needs = "times from cores that were not shared" if groups else "histories, and known minima"
        raise InputError(" ".join([f"There is no curve to draw: it takes {needs}.", *notes]))
    if len(shown) > (most := history_views.MOST_PANELS):
        notes.append(f"Only the first {most} of {len(shown)} panels are drawn: keep fewer rows.")
    warn(*notes, *comparison.notes)
    return shown[:most], history_views.merit_of(_ecdf.areas(groups, "trials")), selection.cast


def _names(highlight: Highlight) -> Collection[str] | None:
    return (
        None if highlight is None else [highlight] if isinstance(highlight, str) else [*highlight]
    )
