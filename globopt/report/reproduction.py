"""The report on one work: verdicts, then its tables beside ours, then choices and misprints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from globopt.analysis.contest import entries_of_work
from globopt.analysis.reproduction import (
    Comparison,
    compare,
    runs_by_place,
    trends_shared,
    within_intervals,
)
from globopt.analysis.variants import with_variants
from globopt.analysis.verdicts import Verdict, judge
from globopt.report.contest import contest_parts
from globopt.report.context import failures_table, machines_table, sharing_caveat
from globopt.report.document import Report, write_document
from globopt.report.result_tables import significant, with_interval
from globopt.report.search_plot import search_plot
from globopt.report.table import Table
from globopt.report.table_plot import table_plot
from globopt.store.frame import finished
from globopt.store.records import Manifest
from globopt.works.outline import TableOutline
from globopt.works.work import Work


def write_reproduction(
    work: Work, manifest: Manifest, stored: pd.DataFrame, folder: Path, missing: Sequence[str] = ()
) -> Report:
    outline, done = work.outline, finished(stored)
    runs = runs_by_place(done, manifest.runs) if len(done) else {}
    comparisons = {
        name: compare(name, table, runs, work.printed.get(name, {}))
        for name, table in outline.tables.items()
    }
    traces = {name: runs[name].trace.iloc[0] for name in outline.figures if name in runs}
    findings = [judge(claim, comparisons | traces) for claim in work.claims]
    counts = Counter(finding.verdict for finding in findings)
    tally = [[verdict.value, str(counts[verdict])] for verdict in Verdict if counts[verdict]]
    notes = [*_coverage(manifest, comparisons), *missing, *sharing_caveat(done), *manifest.notes]

    tables = [_side_by_side(name, comparison) for name, comparison in comparisons.items()]
    tables += filter(None, [machines_table(stored), failures_table(with_variants(stored))])
    if findings:
        rows = [[*map(str, finding)] for finding in findings]
        tables.append(Table("verdicts", "Verdicts", ["Claim", "Verdict", "Evidence"], rows))
    plots = {name: search_plot(trace) for name, trace in traces.items() if len(trace["bounds"]) < 3}
    for name, comparison in comparisons.items():
        if comparison.outline.plot and comparison.cells.ours.notna().any():
            plots[name] = table_plot(comparison, comparison.outline.plot)
    rankings, profiles = contest_parts(entries_of_work(done, outline, manifest.runs))
    path = write_document(
        *(folder, "reproduction.md.jinja", tables + rankings, plots | profiles),
        outline=outline,
        notes=notes,
        tally=tally,
        remarks={name: " ".join(_remarks(each)) for name, each in comparisons.items()},
        command=manifest.command,
    )
    headline = Table("tally", outline.title, ["Verdict", "Claims"], tally) if tally else None
    return Report(path, outline.title, headline, notes, not missing, findings)


def _coverage(manifest: Manifest, comparisons: dict[str, Comparison]) -> Iterator[str]:
    cells = pd.concat([comparison.cells for comparison in comparisons.values()]).dropna(
        subset="ours"
    )
    partial = cells[cells.problems < cells.class_size]
    if len(partial):
        some, size = (
            " to ".join(f"{n:.0f}" for n in sorted({counts.min(), counts.max()}))
            for counts in (partial.problems, partial.class_size)
        )
        yield (
            f"Scale: {manifest.scale}. Cells rest on {some} of the {size} problems of a class, "
            "so the intervals are wide and a verdict may change with them all."
        )
    elif len(cells) and cells.class_size.max() > 1:
        yield f"Scale: {manifest.scale}. Every cell rests on all the problems of its class."


def _side_by_side(name: str, comparison: Comparison) -> Table:
    outline, cells = comparison.outline, comparison.cells
    rows = []
    for label, line in cells.groupby("row", sort=False):
        if (line.printed_text != "—").any():
            rows.append([label, "printed", *line.printed_text])
        ways = ", ".join(line.timing.dropna().unique()) or "not run"
        rows.append([label, f"ours, {ways}", *(_ours(c, outline) for c in line.itertuples())])
    header = [outline.row_heading, "Source", *outline.columns]
    return Table(name, outline.caption, header, rows, cells.drop(columns="printed_text"))


def _ours(cell: Any, outline: TableOutline) -> str:
    measure, figures = outline.measure_of(cell.column), (cell.ours, cell.low, cell.high)
    if pd.isna(cell.ours):
        return "—"
    if measure == "trials_per_strip":
        return " + ".join(f"{trials:,}" for trials in cell.strips)
    if measure == "solved":
        return f"{cell.problems - cell.unsolved:.0f} of {cell.problems:.0f}"
    if measure == "error" and outline.tolerance:
        return f"{significant(*figures)}, {'passes' if cell.most < outline.tolerance else 'fails'}"
    if measure == "error" or measure.startswith("figures."):
        return significant(*figures, digits=outline.digits)
    is_count = measure in ("trials", "iterations")
    text = with_interval(*figures, 0 if is_count else None)
    if not cell.unsolved or measure.endswith(("per_trial", "busy_share")):  # true of any run
        return text
    return f"> {text} ({cell.unsolved:.0f})" if is_count else f"{text} †"


def _remarks(comparison: Comparison) -> Iterator[str]:
    outline, cells = comparison.outline, comparison.cells
    if outline.baseline:
        yield f"Against {outline.baseline.name}."
    if backends := list(cells.backend.dropna().unique()):
        devices = "".join(f", on {device}" for device in cells.device.dropna().unique())
        yield f"Backend: {', '.join(backends)}{devices}."
    if outline.is_timed:
        shared, steps = trends_shared(comparison)
        if steps:
            yield (
                "The printed times are from other hardware, so only trends compare: "
                f"{shared} of the {steps} steps down a column go the same way."
            )
    else:
        inside, printed = within_intervals(comparison)
        if printed:
            yield f"Our intervals hold {inside} of the {printed} printed values."
