"""The tables and plots that compare solvers."""

import math
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis import ranking
from globopt.analysis.comparison import on_common_problems
from globopt.report.profile_plots import data_profile_plot, performance_profile_plot
from globopt.report.result_tables import significant, so_many_of
from globopt.report.table import Table

# A rank and a test can disagree, so each names its criterion.
_RANK, _BEATEN = "Rank by solved", "Ranks beaten in paired trials"
_CSV_NAMES = {"group": "class", "variant": "solver", "groups": "classes"}


def comparison_parts(
    results: pd.DataFrame, cast: Collection[str] = ()
) -> tuple[list[Table], dict[str, Figure]]:
    """The first table suits a terminal. There are none if no group has a problem in common."""
    if results.empty or (results := on_common_problems(results)).empty:
        return [], {}
    ranked, tests = ranking.by_group(results), ranking.paired_tests(results)
    tables = [_ranking_table(ranked, tests), _tests_table(ranked, tests)]
    overall = ranking.overall(results)
    if len(overall) and overall.groups.iloc[0] > 1:
        tables.insert(0, _overall_table(overall))
    variants = by_merit(overall, ranked)
    plots = {
        "data_profiles": data_profile_plot(results, variants, cast=cast),
        "performance_profiles": performance_profile_plot(results, variants, cast=cast),
    }
    return tables, plots


def by_merit(overall: pd.DataFrame, ranked: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys([*overall.variant, *ranked.variant]))


def merit_in(results: pd.DataFrame) -> list[str]:
    if results.empty or (results := on_common_problems(results)).empty:
        return []
    return by_merit(ranking.overall(results), ranking.by_group(results))


def as_in_a_csv(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=_CSV_NAMES)


def _overall_table(overall: pd.DataFrame) -> Table:
    header = [_RANK, "Solver", "Solved", "Mean place", "Trials over the quickest's"]
    rows = [
        [
            *(str(row.rank), row.variant, f"{100 * row.share_solved:.1f} %"),
            *(f"{row.mean_place:.2f}", f"{row.ratio_to_best:,.2f}"),
        ]
        for row in overall.itertuples()
    ]
    caption = f"Ranking over {overall.groups.iloc[0]} classes"
    return Table("overall", caption, header, rows, as_in_a_csv(overall))


def _ranking_table(ranked: pd.DataFrame, tests: pd.DataFrame) -> Table:
    ranks = ranked.set_index(["group", "variant"])["rank"]
    significant_tests = tests[tests.corrected < ranking.SIGNIFICANCE_LEVEL]
    wins = significant_tests.groupby(["group", "ahead"]).behind.agg(list)
    rows = []
    for row in ranked.itertuples():
        beaten = sorted({ranks[row.group, each] for each in wins.get((row.group, row.variant), [])})
        rows.append([row.group, *_ranking_row(row), _spans(beaten) or "none"])
    header = [
        *("Class", _RANK, "Solver", "Solved", "Mean", "Median", "Worst", "ERT"),
        *("Own µs, measured", _BEATEN),
    ]
    caption = "Trials to the target"
    if ranked.group.nunique() == 1:
        caption, header, rows = f"{caption} on {rows[0][0]}", header[1:], [r[1:] for r in rows]
    return Table("ranking", caption, header, rows, as_in_a_csv(ranked))


def _ranking_row(row: Any) -> list[str]:
    is_bound = [row.unsolved > 0, row.median_is_a_bound, row.unsolved > 0]
    counts = zip(is_bound, [row.mean, row.median, row.worst], strict=True)
    return [
        *(str(row.rank), row.variant, so_many_of(row.solved, row.problems)),
        *(f"{'> ' * bound}{count:,.0f}" for bound, count in counts),
        f"{row.expected_running_time:,.0f}" if row.solved else "∞",
        "—" if math.isnan(row.own_microseconds) else significant(row.own_microseconds),
    ]


def _tests_table(ranked: pd.DataFrame, tests: pd.DataFrame) -> Table:
    """Each group's leader against the others. The CSV has every pair."""
    leaders = tests.group.map(ranked.groupby("group").variant.first())
    rows = [
        [
            *(test.group, test.ahead, test.behind, f"{test.p_value:.2g}", f"{test.corrected:.2g}"),
            "yes" if test.corrected < ranking.SIGNIFICANCE_LEVEL else "no",
        ]
        for test in tests[(tests.ahead == leaders) | (tests.behind == leaders)].itertuples()
    ]
    header = ["Class", "Fewer trials", "More trials", "p-value", "Corrected", "Significant"]
    return Table("significance", "Paired tests", header, rows, as_in_a_csv(tests))


def _spans(numbers: Sequence[int]) -> str:
    """As in "2, 4-7"."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
