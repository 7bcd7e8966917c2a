"""The report on a sweep, or on all that is stored."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.comparison import compare
from globopt.analysis.means import class_means, solved_shares
from globopt.analysis.speedup import RESAMPLES, speedups
from globopt.analysis.variants import latest_runs, of_latest_revisions, with_variants
from globopt.report.comparison import comparison_parts
from globopt.report.context import caveats, failures_table, machines_table, settings_table
from globopt.report.document import Report, write_document
from globopt.report.guests import guests_table
from globopt.report.history_views import HistoryViews, history_views
from globopt.report.model_check import check_notes, checks_table
from globopt.report.plots import solved_plot, speedup_plot, with_solver_names
from globopt.report.result_tables import means_table, speedup_summary, speedup_tables
from globopt.store.frame import finished, larger_runs_left_out
from globopt.time_model import has_spoilt_time, with_model

_MOST_NAMES_IN_TITLE = 4
_MOST_VARIANTS_TO_DRAW = 40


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
    is_imported = stored.imported_from.notna()
    stored, imported = stored[~is_imported], stored[is_imported]
    if stored.empty:
        return _write_on_imported(imported, folder, command, notes, reference)
    frame = with_variants(latest_runs(stored))
    own_notes = [*missing, *caveats(frame)]
    if left_out := stored.run.nunique() - frame.run.nunique():
        own_notes.append(f"Older runs, left out since they were computed again: {left_out}.")
    own_notes += larger_runs_left_out(stored, frame)

    tables = [settings_table(frame), machines_table(frame), *filter(None, [failures_table(frame)])]
    plots: dict[str, Figure] = {}
    headline, views = None, HistoryViews()
    done = finished(frame)
    if not done.empty:
        done = with_model(done)
        own_notes += check_notes(done)
        tables += filter(None, [checks_table(done)])
        tables.append(headline := means_table(class_means(done)))
        variants = done.variant.unique()
        drawn = variants[:_MOST_VARIANTS_TO_DRAW]
        if len(drawn) < len(variants):
            own_notes.append(
                f"The plots of speedups and problems solved show the first {len(drawn)} of "
                f"{len(variants)} settings. The tables have them all."
            )
        shares = solved_shares(done[done.variant.isin(drawn)])
        plots["solved"] = solved_plot(with_solver_names(shares, done))
        comparison = compare(pd.concat([frame, imported]) if len(imported) else frame, reference)
        compared, profiles = comparison_parts(comparison.results)
        own_notes += comparison.notes
        tables += [*compared, *filter(None, [guests_table(comparison)])]
        plots |= profiles
        headline = compared[0] if compared else headline
        views = history_views(of_latest_revisions(done), compared=comparison.results)
        own_notes += views.notes
        if not (ratios := speedups(done)).empty:
            headline = headline if comparison.guests else speedup_summary(ratios)
            tables += speedup_tables(ratios)
            if len(shown := ratios[ratios.variant.isin(drawn)].dropna(subset="speedup")):
                plots["speedup"] = speedup_plot(with_solver_names(shown, done))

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
    imported: pd.DataFrame,
    folder: Path,
    command: str,
    notes: Sequence[str],
    reference: pd.DataFrame | None,
) -> Report:
    """With no run of the user's there are no times, settings or machines to show."""
    comparison, title = compare(imported, reference), _title(imported)
    compared, plots = comparison_parts(comparison.results)
    tables = [*compared, *filter(None, [guests_table(comparison)])]
    views = history_views(imported[:0], compared=comparison.results)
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
