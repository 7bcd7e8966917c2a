"""An experiment's report: verdicts, the printed tables beside ours, choices and misprints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from globopt.analysis.comparison import comparable_results_of_experiment
from globopt.analysis.measures import runs_by_place
from globopt.analysis.reproduction import ReproducedTable, departures, matches_of, reproduce_table
from globopt.analysis.variants import with_variants
from globopt.analysis.verdicts import JudgedClaim, Verdict, judge
from globopt.experiments.loading import Experiment
from globopt.report.comparison import comparison_parts, merit_in
from globopt.report.context import failures_table, machines_table, timing_caveats
from globopt.report.document import Report, write_document
from globopt.report.history_views import history_views
from globopt.report.search_plot import search_plot
from globopt.report.side_by_side import remarks, side_by_side
from globopt.report.styles import cast_of
from globopt.report.table import Table
from globopt.report.table_plot import table_plot
from globopt.store.frame import finished
from globopt.store.records import Manifest


def write_reproduction(
    experiment: Experiment,
    manifest: Manifest,
    stored: pd.DataFrame,
    folder: Path,
    missing: Sequence[str] = (),
) -> Report:
    config, done = experiment.config, finished(stored)
    runs = runs_by_place(done, manifest.runs) if len(done) else {}
    tables = {
        name: reproduce_table(name, table_config, runs, experiment.printed.get(name, {}))
        for name, table_config in config.tables.items()
    }
    traces = {name: runs[name].trace.iloc[0] for name in config.figures if name in runs}
    claims = [judge(claim, tables | traces) for claim in experiment.claims]
    theirs, ours = ([each for each in claims if each.is_ours == own] for own in (False, True))
    notes = [*_coverage(manifest, tables), *missing, *timing_caveats(done), *manifest.notes]

    report_tables = [side_by_side(name, table) for name, table in tables.items()]
    report_tables += filter(None, [machines_table(stored), failures_table(with_variants(stored))])
    if claims:
        report_tables.append(_verdicts_table([*theirs, *ours]))
    compared = comparable_results_of_experiment(done, config, manifest.runs)
    cast = cast_of(merit_in(compared))
    plots = {name: search_plot(trace) for name, trace in traces.items() if len(trace["bounds"]) < 3}
    for name, table in tables.items():
        if table.config.plot and table.cells.ours.notna().any():
            plots[name] = table_plot(table, table.config.plot, cast)
    rankings, profiles = comparison_parts(compared, cast)
    views = history_views(done, compared[["run", "group", "variant"]].drop_duplicates(), cast=cast)
    report_tables, notes = report_tables + rankings + views.tables, notes + views.notes
    matches = matches_of(pd.concat(map(departures, tables.values())))
    path = write_document(
        *(folder, "reproduction.md.jinja", report_tables, plots | profiles | views.plots),
        config=config,
        notes=notes,
        verdicts=[
            (heading, _totals(some), _verdicts_table(some))
            for heading, some in [("Verdicts", theirs), ("Our own claims", ours)]
            if some
        ],
        matches=matches,
        history_remarks=views.remarks,
        remarks={name: " ".join(remarks(each)) for name, each in tables.items()},
        command=manifest.command,
    )
    totals = [*_totals(theirs), *([f"{verdict}, of our own", n] for verdict, n in _totals(ours))]
    headline = Table("tally", config.title, ["Verdict", "Claims"], totals) if totals else None
    return Report(path, config.title, headline, notes, not missing, claims, matches)


def _totals(claims: Sequence[JudgedClaim]) -> list[list[str]]:
    counts = Counter(claim.verdict for claim in claims)
    return [[verdict.value, str(counts[verdict])] for verdict in Verdict if counts[verdict]]


def _verdicts_table(claims: Sequence[JudgedClaim]) -> Table:
    rows = [[each.statement, each.qualified_verdict, _evidence(each)] for each in claims]
    unrounded = pd.DataFrame(
        [
            (
                each.statement,
                each.verdict.value,
                _evidence(each),
                "ours" if each.is_ours else "work",
            )
            for each in claims
        ],
        columns=["Claim", "Verdict", "Evidence", "Source"],
    )
    return Table("verdicts", "Verdicts", ["Claim", "Verdict", "Evidence"], rows, unrounded)


def _evidence(claim: JudgedClaim) -> str:
    needs = f" It assumes what the work does not print: {claim.convention}."
    return claim.evidence + needs * bool(claim.convention)


def _coverage(manifest: Manifest, tables: dict[str, ReproducedTable]) -> Iterator[str]:
    cells = pd.concat([each.cells for each in tables.values()]).dropna(subset="ours")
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
