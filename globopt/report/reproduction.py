"""The report on one work: verdicts, then its tables beside ours, then choices and misprints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from globopt.analysis.comparison import entries_of_experiment
from globopt.analysis.measures import runs_by_place
from globopt.analysis.reproduction import Comparison, compare, departures, matches_of
from globopt.analysis.variants import with_variants
from globopt.analysis.verdicts import Finding, Verdict, judge
from globopt.experiments.loading import Experiment
from globopt.report.comparison import comparison_parts
from globopt.report.context import failures_table, machines_table, sharing_caveat
from globopt.report.document import Report, write_document
from globopt.report.search_plot import search_plot
from globopt.report.side_by_side import remarks, side_by_side
from globopt.report.table import Table
from globopt.report.table_plot import table_plot
from globopt.store.frame import finished
from globopt.store.records import Manifest


def write_reproduction(
    work: Experiment,
    manifest: Manifest,
    stored: pd.DataFrame,
    folder: Path,
    missing: Sequence[str] = (),
) -> Report:
    outline, done = work.outline, finished(stored)
    runs = runs_by_place(done, manifest.runs) if len(done) else {}
    comparisons = {
        name: compare(name, table, runs, work.printed.get(name, {}))
        for name, table in outline.tables.items()
    }
    traces = {name: runs[name].trace.iloc[0] for name in outline.figures if name in runs}
    findings = [judge(claim, comparisons | traces) for claim in work.claims]
    theirs, ours = ([each for each in findings if each.is_ours == own] for own in (False, True))
    notes = [*_coverage(manifest, comparisons), *missing, *sharing_caveat(done), *manifest.notes]

    tables = [side_by_side(name, comparison) for name, comparison in comparisons.items()]
    tables += filter(None, [machines_table(stored), failures_table(with_variants(stored))])
    if findings:
        tables.append(_verdicts_table([*theirs, *ours]))
    plots = {name: search_plot(trace) for name, trace in traces.items() if len(trace["bounds"]) < 3}
    for name, comparison in comparisons.items():
        if comparison.outline.plot and comparison.cells.ours.notna().any():
            plots[name] = table_plot(comparison, comparison.outline.plot)
    rankings, profiles = comparison_parts(entries_of_experiment(done, outline, manifest.runs))
    matches = matches_of(pd.concat(map(departures, comparisons.values())))
    path = write_document(
        *(folder, "reproduction.md.jinja", tables + rankings, plots | profiles),
        outline=outline,
        notes=notes,
        verdicts=[
            (heading, _totals(claims), _verdicts_table(claims))
            for heading, claims in [("Verdicts", theirs), ("Our own claims", ours)]
            if claims
        ],
        matches=matches,
        remarks={name: " ".join(remarks(each)) for name, each in comparisons.items()},
        command=manifest.command,
    )
    tally = [*_totals(theirs), *([f"{verdict}, of our own", n] for verdict, n in _totals(ours))]
    headline = Table("tally", outline.title, ["Verdict", "Claims"], tally) if tally else None
    return Report(path, outline.title, headline, notes, not missing, findings, matches)


def _totals(findings: Sequence[Finding]) -> list[list[str]]:
    counts = Counter(finding.verdict for finding in findings)
    return [[verdict.value, str(counts[verdict])] for verdict in Verdict if counts[verdict]]


def _verdicts_table(findings: Sequence[Finding]) -> Table:
    rows = [[each.statement, each.qualified_verdict, _evidence(each)] for each in findings]
    figures = pd.DataFrame(
        [
            (
                each.statement,
                each.verdict.value,
                _evidence(each),
                "ours" if each.is_ours else "work",
            )
            for each in findings
        ],
        columns=["Claim", "Verdict", "Evidence", "Source"],
    )
    return Table("verdicts", "Verdicts", ["Claim", "Verdict", "Evidence"], rows, figures)


def _evidence(finding: Finding) -> str:
    needs = f" It assumes what the work does not print: {finding.convention}."
    return finding.evidence + needs * bool(finding.convention)


def _coverage(manifest: Manifest, comparisons: dict[str, Comparison]) -> Iterator[str]:
    cells = pd.concat([each.cells for each in comparisons.values()]).dropna(subset="ours")
    partial = cells[cells.problems < cells.class_size]
    if len(partial):
        some, size = (
            " to ".join(f"{n:.0f}" for n in sorted({counts.min(), counts.max()}))
            for counts in (partial.problems, partial.class_size)
        )
        which = "Cells" if len(partial) == len(cells) else f"{len(partial)} of {len(cells)} cells"
        yield (
            f"Scale: {manifest.scale}. {which} rest on {some} of the {size} problems of a class, "
            "so their intervals are wide and a verdict may change with them all."
        )
    elif len(cells) and cells.class_size.max() > 1:
        yield f"Scale: {manifest.scale}. Every cell rests on all the problems of its class."
