"""The tables of figures: speedups in the paper's layout, and the means behind them."""

import math
from typing import Any

import pandas as pd

from globopt.analysis.variants import natural_order
from globopt.report.model_check import LEFT_OUT
from globopt.report.table import Table

_NOT_RUN = "—"
_CSV_NAMES = {"title": "class", "variant": "settings"}
_HEADINGS = {"variant": "Settings", "p": "p", "timing": "Time"}


def speedup_tables(speedups: pd.DataFrame) -> list[Table]:
    """S(p), s(p) and the efficiency, with p down and the classes across."""
    in_time = speedups[speedups.measure == "time"]
    in_iterations = speedups[speedups.measure == "iterations"]
    in_iterations = in_iterations.drop(columns="timing")
    return [
        _classes_across("speedup_time", "Speedup in time, S(p)", in_time),
        _classes_across("speedup_iterations", "Speedup in iterations, s(p)", in_iterations),
        _classes_across("efficiency", "Efficiency, S(p)/p", _per_worker(in_time), "efficiency"),
    ]


def speedup_summary(speedups: pd.DataFrame) -> Table:
    """All three for one class to a row, which fits a terminal."""
    titles = speedups.title.unique()
    in_time, in_iterations = (speedups[speedups.measure == m] for m in ("time", "iterations"))
    rows = [
        [
            *(time.title if len(titles) > 1 else "", time.variant, str(time.p)),
            *(_ratio_text(time), time.timing, _ratio_text(iterations)),
            _NOT_RUN if math.isnan(time.speedup) else f"{time.speedup / time.width:.2f}",
        ]
        for time, iterations in zip(in_time.itertuples(), in_iterations.itertuples(), strict=True)
    ]
    header = ["Class", "Settings", "p", "S(p)", "Time", "s(p)", "S(p)/p"]
    caption = f"Speedups{f' on {titles[0]}' * (len(titles) == 1)}, with 95% intervals"
    caption += " († includes unsolved problems)" * bool(speedups.unsolved.any())
    return Table("summary", caption, header, rows).without_blanks()


def means_table(means: pd.DataFrame) -> Table:
    header = [
        *("Class", "Settings", "p", "Solved", "Trials", "Iterations"),
        *("Wall time, s", "Wall time is", "Modelled time, s", "Best value", "Greatest error"),
    ]
    rows = [_means_row(run) for run in means.itertuples()]
    unrounded = means.assign(modelled_seconds=means.seconds.where(means.timing == "modelled"))
    unrounded = unrounded.drop(columns=["seconds", "timing"]).rename(columns=_CSV_NAMES)
    return Table("means", "Means per problem", header, rows, unrounded).without_blanks()


def _means_row(run: Any) -> list[str]:
    bound = "> {} " + f"({run.unsolved})" if run.unsolved else "{}"
    unit = "core" if run.wall_timing == "measured" else "worker"
    place = f"{run.workers} {unit}{'s' * (run.workers > 1)}"
    sharing = (
        ", shared with other jobs" if run.shared_cores else ", shared" * (run.workers < run.width)
    )
    modelled = LEFT_OUT if pd.isna(run.seconds) else bound.format(_three_digits(run.seconds))
    return [
        *(run.title, run.variant, str(run.p), so_many_of(run.solved, run.problems)),
        *(bound.format(f"{count:,.0f}") for count in (run.trials, run.iterations)),
        bound.format(_three_digits(run.wall_seconds)),
        f"{run.wall_timing} on {place}{sharing}",
        modelled if run.timing == "modelled" else "",
        "" if pd.isna(run.best_value) else f"{run.best_value:.10g}",
        "" if pd.isna(run.greatest_error) else significant(run.greatest_error),
    ]


def _classes_across(name: str, caption: str, ratios: pd.DataFrame, value: str = "speedup") -> Table:
    keys = [key for key in _HEADINGS if key in ratios]
    titles = list(ratios.title.unique())
    most_problems = ratios.groupby("title").problems.max()
    cells: dict[tuple[Any, ...], dict[str, str]] = {}
    for ratio in ratios.itertuples():
        fewer = f" (n = {ratio.problems})" * int(ratio.problems < most_problems[ratio.title])
        row = cells.setdefault(tuple(getattr(ratio, key) for key in keys), {})
        row[ratio.title] = _ratio_text(ratio) + fewer
    rows = [
        [*map(str, key), *(cells[key].get(title, _NOT_RUN) for title in titles)]
        for key in sorted(cells, key=lambda key: (natural_order(key[0]), key[1:]))
    ]
    header = [*(_HEADINGS[key] for key in keys), *titles]
    unrounded = ratios.drop(columns=["measure", "is_left_out"]).rename(
        columns={**_CSV_NAMES, "speedup": value}
    )
    return Table(name, caption, header, rows, unrounded).without_blanks()


def _per_worker(ratios: pd.DataFrame) -> pd.DataFrame:
    return ratios.assign(
        **{name: ratios[name] / ratios.width for name in ("speedup", "low", "high")}
    )


def _ratio_text(ratio: Any) -> str:
    if math.isnan(ratio.speedup):
        return LEFT_OUT if ratio.is_left_out else _NOT_RUN
    return with_interval(ratio.speedup, ratio.low, ratio.high) + " †" * bool(ratio.unsolved)


def so_many_of(solved: float, problems: int) -> str:
    """Rounded down, so that it reads as all only if every seed solved every problem."""
    return f"{math.floor(round(100 * solved, 6)) / 100:.10g} of {problems:.0f}"


def with_interval(value: float, low: float, high: float, digits: int | None = None) -> str:
    if digits is None:
        digits = 2 if value >= 0.1 else 1 - math.floor(math.log10(value))
    text = f"{value:,.{digits}f}"
    return f"{text} [{low:,.{digits}f}, {high:,.{digits}f}]" if low < high else text


def significant(
    value: float, low: float = math.nan, high: float = math.nan, digits: int = 2
) -> str:
    """For figures that span many decades."""
    middle, least, most = (
        f"{x:,.0f}" if 10**digits <= abs(x) < 1e9 else f"{x:.{digits}g}" for x in (value, low, high)
    )
    return middle if least == most else f"{middle} [{least}, {most}]"


def _three_digits(number: float) -> str:
    return f"{number:,.{max(0, 2 - math.floor(math.log10(number)))}f}"
