"""Put a report together and write its files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
import pandas as pd

from globopt.analysis.means import class_means, solved_shares
from globopt.analysis.speedup import RESAMPLES, speedups
from globopt.analysis.variants import latest_runs, with_variants
from globopt.files import write_atomically
from globopt.report.context import caveats, failures_table, machines_table, settings_table
from globopt.report.plots import Files, solved_plot, speedup_plot
from globopt.report.result_tables import means_table, speedup_summary, speedup_tables
from globopt.report.table import Table, markdown_text
from globopt.store.frame import finished

_MOST_CLASSES_IN_TITLE = 4


@dataclass(frozen=True)
class Report:
    path: Path
    headline: Table | None
    """The table to show in a terminal."""
    caveats: list[str]


def write_report(stored: pd.DataFrame, folder: Path, command: str, notes: Sequence[str]) -> Report:
    """Report on a frame of stored runs. `command` regenerates it, and `notes` open it."""
    frame = with_variants(latest_runs(stored))
    own_notes = list(caveats(frame))
    if left_out := stored.run.nunique() - frame.run.nunique():
        own_notes.append(f"Older runs, left out since they were computed again: {left_out}.")

    tables = [settings_table(frame), machines_table(frame), *filter(None, [failures_table(frame)])]
    plots: dict[str, Files] = {}
    headline = None
    done = finished(frame)
    if not done.empty:
        tables.append(headline := means_table(class_means(done)))
        plots["solved"] = solved_plot(solved_shares(done))
        if not (ratios := speedups(done)).empty:
            headline = speedup_summary(ratios)
            tables += speedup_tables(ratios)
            plots["speedup"] = speedup_plot(ratios)

    text = _template().render(
        title=_title(frame),
        notes=[*notes, *own_notes],
        tables={table.name: table for table in tables},
        plots=plots,
        timings=set(done.timing),
        has_unsolved=not done.solved.all(),
        resamples=RESAMPLES,
        command=command,
    )
    return Report(_write(folder, text, tables, plots), headline, own_notes)


def _title(frame: pd.DataFrame) -> str:
    titles = frame.title.unique()
    is_short = len(titles) <= _MOST_CLASSES_IN_TITLE
    classes = ", ".join(titles) if is_short else f"{len(titles)} problem classes"
    return f"Benchmark of {', '.join(frame.solver.unique())} on {classes}"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("globopt.report", ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = markdown_text
    return environment.get_template("report.md.jinja")


def _write(folder: Path, text: str, tables: list[Table], plots: dict[str, Files]) -> Path:
    files = {f"{name}.{kind}": data for name in plots for kind, data in plots[name].items()}
    for table in tables:
        files[f"{table.name}.csv"] = table.csv().encode()
        files[f"{table.name}.tex"] = table.latex().encode()
    files["report.md"] = text.encode()  # last, so that its links are never dead
    outdated = _linked_files(folder / "report.md") - set(files)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in outdated:
        (folder / name).unlink(missing_ok=True)
    return folder / "report.md"


def _linked_files(report: Path) -> set[str]:
    """The tables and plots that were written with an earlier report."""
    text = report.read_text(encoding="utf-8", errors="replace") if report.exists() else ""
    return set(re.findall(r"\]\((\w+\.(?:csv|tex|png|pdf))\)", text))
