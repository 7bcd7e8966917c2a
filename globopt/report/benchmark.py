"""The report on a sweep, or on all that is stored."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.means import class_means
from globopt.analysis.speedup import RESAMPLES
from globopt.report.comparison import comparison_parts
from globopt.report.context import caveats, failures_table, machines_table, settings_table
from globopt.report.document import Report, write_document
from globopt.report.guests import guests_table
from globopt.report.history_views import HistoryViews, history_views
from globopt.report.model_check import check_notes, checks_table
from globopt.report.result_tables import means_table, speedup_summary, speedup_tables
from globopt.report.selection import Selection
from globopt.store.frame import larger_runs_left_out
from globopt.time_model import has_spoilt_time

_MOST_NAMES_IN_TITLE = 4


def write_report(
    stored: pd.DataFrame,
    folder: Path,
    command: str,
    notes: Sequence[str],
    missing: Sequence[str] = (),
    reference: pd.DataFrame | None = None,
) -> Report:
    """Report on a frame of stored runs. `command` regenerates it, and `notes` open it.

    The imported runs among them and those of the `reference` are in the comparison only.
    """
    selection = Selection(stored, reference)
    stored, frame, done = selection.stored, selection.frame, selection.done
    if stored.empty:
        return _write_on_imported(selection, folder, command, notes)
    own_notes = [*missing, *caveats(frame)]
    if left_out := stored.run.nunique() - frame.run.nunique():
        own_notes.append(f"Older runs, left out since they were computed again: {left_out}.")
    own_notes += larger_runs_left_out(stored, frame)

    tables = [settings_table(frame), machines_table(frame), *filter(None, [failures_table(frame)])]
    plots: dict[str, Figure] = {}
    headline, views = None, HistoryViews()
    if not done.empty:
        own_notes += check_notes(done)
        tables += filter(None, [checks_table(done)])
        tables.append(headline := means_table(class_means(done)))
        own_notes += selection.notes_on_plots()
        plots["solved"] = selection.solved_plot()
        comparison = selection.comparison
        compared, profiles = comparison_parts(comparison.results, selection.cast)
        own_notes += comparison.notes
        tables += [*compared, *filter(None, [guests_table(comparison)])]
        plots |= profiles
        headline = compared[0] if compared else headline
        views = history_views(
            selection.of_one_revision, compared=comparison.results, cast=selection.cast
        )
        own_notes += views.notes
        if not (ratios := selection.speedups).empty:
            headline = headline if comparison.guests else speedup_summary(ratios)
            tables += speedup_tables(ratios)
            if figure := selection.speedup_plot():
                plots["speedup"] = figure

    path = write_document(
        *(folder, "report.md.jinja", tables + views.tables, plots | views.plots),
        title=_title(frame),
        notes=[*notes, *own_notes],
        timings=set(done.timing[~has_spoilt_time(done)]),
        has_unsolved=not done.solved.all(),
        history_remarks=views.remarks,
        resamples=RESAMPLES,
        command=command,
    )
    return Report(path, _title(frame), headline, own_notes, not missing)


def _write_on_imported(
    selection: Selection, folder: Path, command: str, notes: Sequence[str]
) -> Report:
    """With no run of the user's there are no times, settings or machines to show."""
    comparison, title = selection.comparison, _title(selection.imported)
    compared, plots = comparison_parts(comparison.results, selection.cast)
    tables = [*compared, *filter(None, [guests_table(comparison)])]
    views = history_views(selection.done, compared=comparison.results, cast=selection.cast)
    path = write_document(
        *(folder, "report.md.jinja", tables + views.tables, plots | views.plots),
        title=title,
        history_remarks=views.remarks,
        notes=[*notes, *comparison.notes],
        command=command,
    )
    return Report(path, title, compared[0], comparison.notes, is_whole=True)


def _title(frame: pd.DataFrame) -> str:
    solvers, classes = (
        ", ".join(names) if len(names) <= _MOST_NAMES_IN_TITLE else f"{len(names)} {kind}"
        for kind, names in [("solvers", frame.solver.unique()), ("classes", frame.title.unique())]
    )
    return f"Benchmark of {solvers} on {classes}"
