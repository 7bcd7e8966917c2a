"""One of an experiment's tables, with our figures beside the printed ones."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from globopt.analysis.reproduction import ReproducedTable, trends_shared, within_intervals
from globopt.experiments.config import TableConfig
from globopt.report.model_check import LEFT_OUT, check_remarks
from globopt.report.result_tables import significant, so_many_of, with_interval
from globopt.report.table import Table

_COUNTS = ("trials", "iterations", "subproblems")
_UNITS = {"time": "seconds", "time_per_trial": "seconds a trial", "subproblems": "counts"}


def side_by_side(name: str, table: ReproducedTable) -> Table:
    config, cells, models = table.config, table.cells, table.models
    most = pd.concat([cells, models]).groupby("column").problems.max()
    rows = []
    for label, line in cells.groupby("row", sort=False):
        if (line.printed_text != "—").any():
            rows.append([label, "printed", *line.printed_text])
        for own in [line, *([models[models.row == label]] if len(models) else [])]:
            rows += ([label, *row] for row in _our_rows(own, config, most) if len(own))
    header = [config.row_heading, "Source", *config.columns]
    unrounded = cells.drop(columns=["printed_text", "is_left_out"])
    if len(models):
        model = models[["row", "column", "ours"]].rename(columns={"ours": "modelled"})
        unrounded = unrounded.merge(model, how="left")
    return Table(name, config.caption, header, rows, unrounded)


def remarks(table: ReproducedTable) -> Iterator[str]:
    config, cells = table.config, table.cells
    if config.baseline:
        yield f"Against {config.baseline.name}."
    if backends := list(cells.backend.dropna().unique()):
        devices = "".join(f", on {device}" for device in cells.device.dropna().unique())
        yield f"Backend: {', '.join(backends)}{devices}."
    if config.solved_only and cells.unsolved.sum():
        yield "The means are over the solved problems, and the others are counted in brackets."
    if config.is_timed:
        shared, steps = trends_shared(table)
        if steps:
            yield (
                "The printed times are from other hardware, so only trends compare: "
                f"{shared} of the {steps} steps down a column go the same way."
            )
        yield from check_remarks(table.checks)
        modelled = cells.column[cells.timing == "modelled"].unique()
        if unchecked := [column for column in modelled if column not in table.checks]:
            where = f" on {', '.join(unchecked)}" * bool(table.checks)
            yield f"No measured run can check the model{where}."
    else:
        inside, printed = within_intervals(table)
        if printed:
            yield f"Our intervals hold {inside} of the {printed} printed values."
    if config.note:
        yield config.note


def _our_rows(line: pd.DataFrame, config: TableConfig, most: pd.Series) -> Iterator[list[str]]:
    """The figures, and below a speedup the two means behind it."""
    cells = {cell.column: cell for cell in line.itertuples()}
    texts, means = (dict.fromkeys(config.columns, "—") for _ in range(2))
    for column, cell in cells.items():
        fewer = f" (n = {cell.problems:.0f})" if cell.problems < most[column] else ""
        texts[column] = _ours(cell, config) + fewer * bool(config.real)
        if pd.notna(cell.mean):
            means[column] = " / ".join(
                significant(x, digits=3) for x in (cell.baseline_mean, cell.mean)
            )
    yield [f"ours, {', '.join(line.timing.dropna().unique()) or 'not run'}", *texts.values()]
    if len(given := line[line["mean"].notna()]):
        measures = (config.measure_of(each).removeprefix("speedup_") for each in given.column)
        units = dict.fromkeys(_UNITS.get(measure, measure) for measure in measures)
        yield [f"its {', '.join(units)}", *means.values()]


def _ours(cell: Any, config: TableConfig) -> str:
    measure, unrounded = config.measure_of(cell.column), (cell.ours, cell.low, cell.high)
    if pd.isna(cell.ours):
        return LEFT_OUT if cell.is_left_out else "—"
    if measure == "trials_per_strip":
        return " + ".join(f"{trials:,}" for trials in cell.strips)
    if measure == "solved":
        return so_many_of(cell.ours * cell.problems, cell.problems)
    if measure == "error" and config.tolerance:
        return f"{significant(*unrounded)}, {'passes' if cell.most < config.tolerance else 'fails'}"
    if measure == "error" or measure.startswith("figures."):
        return significant(*unrounded, digits=config.digits)
    is_count = measure in _COUNTS
    text = with_interval(*unrounded, config.decimals if is_count else None)
    if not cell.unsolved or measure.endswith(("per_trial", "busy_share")):  # true of any run
        return text
    if config.solved_only and cell.unsolved < cell.problems:
        return f"{text} ({cell.unsolved:.0f})"
    return f"> {text} ({cell.unsolved:.0f})" if is_count else f"{text} †"
