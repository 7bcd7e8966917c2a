"""The tables of histories: areas under the ECDF, fixed budgets, and s(p) at each accuracy."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from globopt.analysis.convergence import LEAST_ERROR
from globopt.analysis.histories import Axis
from globopt.report.result_tables import significant, with_interval
from globopt.report.table import Table
from globopt.store.history import TARGETS

AXIS_WORDS: dict[Axis, str] = {"trials": "trials", "iterations": "iterations", "seconds": "time"}
_CSV_NAMES = {"title": "class", "variant": "solver"}


def areas_table(areas: Mapping[Axis, pd.DataFrame]) -> Table:
    """From what `areas` gives for each axis. The first sets the order of the rows."""
    first, *_ = areas.values()
    header = ["Class", "Solver", "Accuracies", "Reached"]
    rows = [
        [
            row.title,
            row.variant,
            f"{row.accuracies} of {len(TARGETS)}",
            f"{100 * row.reached:.1f} %",
        ]
        for row in first.itertuples()
    ]
    for axis, own in areas.items():
        header.append(f"Area over {AXIS_WORDS[axis]}")
        cells = {
            (row.title, row.variant): f"{row.area:.3f}" + f" {row.timing}" * (axis == "seconds")
            for row in own.itertuples()
        }
        rows = [[*row, cells.get((row[0], row[1]), "")] for row in rows]
    unrounded = pd.concat([own.assign(over=axis) for axis, own in areas.items()])
    table = Table(
        "areas", "Area under the ECDF", header, rows, unrounded.rename(columns=_CSV_NAMES)
    )
    return _without_a_lone_class(table)


def fixed_budget_table(medians: pd.DataFrame, axis: Axis) -> Table:
    """From what `fixed_budgets` gives: a row for each variant, and a column for each budget."""
    budgets = sorted(medians.x.unique())
    cells: dict[tuple[str, ...], dict[float, str]] = {}
    for row in medians.itertuples():
        of_values = " (values)" * (row.measure == "value" and medians.measure.nunique() > 1)
        key = row.title + of_values, row.variant, row.timing if axis == "seconds" else ""
        cells.setdefault(key, {})[row.x] = _median_text(row)
    rows = [[*key, *(own.get(budget, "") for budget in budgets)] for key, own in cells.items()]
    header = ["Class", "Solver", "Time", *(_budget_text(budget, axis) for budget in budgets)]
    measure = "error" if (medians.measure == "error").any() else "value"
    caption = f"Median best {measure} within a budget of {AXIS_WORDS[axis]}"
    names = {"x": "trials_per_variable" if axis == "trials" else axis, "y": "median"}
    names |= {"low": "lower_quartile", "high": "upper_quartile", **_CSV_NAMES}
    table = Table(f"fixed_budget_{axis}", caption, header, rows, medians.rename(columns=names))
    return _without_a_lone_class(table)


def speedup_by_accuracy_table(ratios: pd.DataFrame) -> Table:
    """From what `speedups_by_accuracy` gives: the main accuracies down, and p across."""
    main = ratios[ratios.is_main]
    all_p, rows = sorted(main.p.unique()), []
    for (title, variant), own in main.groupby(["title", "variant"], sort=False):
        cells = {(row.accuracy, row.p): _speedup_text(row) for row in own.itertuples()}
        rows += [
            [title, variant, f"{accuracy:.3g}", *(cells.get((accuracy, p), "") for p in all_p)]
            for accuracy in sorted(own.accuracy.unique(), reverse=True)
        ]
    header = ["Class", "Settings", "Accuracy", *(f"p = {p}" for p in all_p)]
    unrounded = ratios.drop(columns="is_main").rename(columns=_CSV_NAMES | {"variant": "settings"})
    caption = "Speedup in iterations, s(p), at each accuracy"
    return _without_a_lone_class(Table("speedup_by_accuracy", caption, header, rows, unrounded))


def _without_a_lone_class(table: Table) -> Table:
    """It goes into the caption."""
    if len({row[0] for row in table.rows}) > 1:
        return table.without_blanks()
    caption, rows = f"{table.caption}, on {table.rows[0][0]}", [row[1:] for row in table.rows]
    return Table(table.name, caption, table.header[1:], rows, table.unrounded).without_blanks()


def _median_text(row: Any) -> str:
    if math.isinf(row.y):
        return "∞"
    is_error = row.measure == "error"
    is_bound = row.is_bound or (is_error and row.y <= LEAST_ERROR)
    return "≤ " * bool(is_bound) + (significant(row.y, digits=3) if is_error else f"{row.y:.8g}")


def _budget_text(budget: float, axis: Axis) -> str:
    if math.isinf(budget):
        return "Whole budget"
    return f"{budget:,.10g}" + {"trials": " N", "iterations": "", "seconds": " s"}[axis]


def _speedup_text(row: Any) -> str:
    fewer = f" (n = {row.problems})" * int(row.problems < row.of_problems)
    return with_interval(row.speedup, row.low, row.high) + fewer
