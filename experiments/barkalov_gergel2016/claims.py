"""The claims of Barkalov and Gergel. The docstring gives the test that stands for a vague word."""

from typing import Any

import pandas as pd

from globopt.experiments.evidence import (
    Answer,
    Finding,
    by_convention,
    estimated,
    listed,
    supported,
)

_CONVENTIONS = "success is judged on the best trial so far, and the first iteration is even"
_N4, _N5 = ["4 Simple", "4 Hard"], ["5 Simple", "5 Hard"]
_CPU_THREADS = 32
_AT_N5 = 0.025
_WITH_LONGEST = ("ours", "most", "printed")


def _stacked(tables: list[Any], columns: list[str], side: str) -> Any:
    return pd.concat([getattr(table, side)[columns] for table in tables]).stack()


def _agreement(tables: list[Any], columns: list[str], share: float) -> tuple[Answer, str]:
    """Whether each printed mean is within this share of ours, or within 2."""
    if not all(table.covers_whole_classes for table in tables):
        return Answer.UNSURE, "Only whole classes can settle it: run scale=full."
    ours, printed = (_stacked(tables, columns, side) for side in ("ours", "printed"))
    missed = printed[(ours - printed).abs() > (share * printed).clip(lower=2)]
    others = "; ".join(
        f"{ours[p, column]:,.0f} for {mean:,.0f} ({column}, p = {p})"
        for (p, column), mean in missed.items()
    )
    text = f"So it is for {len(ours) - len(missed)} of the {len(ours)}."
    return Answer.of(missed.empty), text + f" The others: {others}." * bool(others)


def _redundancy(speedups: Any, narrowest: int) -> Any:
    """The share of the trials beyond those of the baseline, which makes `narrowest` at once."""
    widths = speedups.resampled.columns.get_level_values("row").astype(int)
    return (1 - speedups.resampled * narrowest / widths).clip(lower=0)


def _worst(redundancy: Any) -> str:
    row, column = place = redundancy.iloc[0].idxmax()
    return f"The greatest is {estimated(redundancy[place])}, on {column} at p = {row}."


@by_convention(_CONVENTIONS)
def the_counts_in_four_dimensions(table_4: Any, table_9: Any) -> Finding:
    """Tables 4 and 9: the mean iterations at N = 4. (Each is within 2 of ours, since the authors'
    counter is one ahead and they round.)"""
    return _agreement([table_4, table_9], _N4, 0)


@by_convention(_CONVENTIONS)
def the_counts_in_five_dimensions(table_4: Any, table_9: Any, rounding: Any) -> Finding:
    """Tables 4 and 9: the mean iterations at N = 5. (Each is within 2.5% or 2 iterations of ours.
    A miss refutes nothing if rounding alone moves our own means by more.)"""
    answer, text = _agreement([table_4, table_9], _N5, _AT_N5)
    spread = rounding.ours.max() / rounding.ours.min() - 1
    excused = Answer.UNSURE if spread.max() > _AT_N5 else Answer.NO
    text += f" Rounding alone moves ours by {listed(spread, '{:.0%}')}."
    if answer is Answer.NO:
        ours, longest, printed = (_stacked([table_4, table_9], _N5, side) for side in _WITH_LONGEST)
        missed = (ours - printed).abs() > (_AT_N5 * printed).clip(lower=2)
        mended = missed & (((ours - longest / 100) / printed - 1).abs() <= 0.01)
        text += f" With our longest problem counted as zero, {mended.sum()} of those match to 1%."
    return answer | excused, text


@by_convention("AGP is judged on its best trial, and DIRECT on any, in a box round the minimiser")
def agp_beats_direct(table_3: Any, table_4: Any) -> Finding:
    """Table 3: AGP needs fewer trials than DIRECT and DIRECT-l on every class. (Its means over the
    whole classes are lower.)"""
    advantage = table_3.ours.min() / table_4.ours.loc["1"]
    holds = Answer.of((advantage > 1).all()) if table_4.covers_whole_classes else Answer.UNSURE
    return holds, f"The better DIRECT's trials over AGP's: {listed(advantage)}."


@by_convention(_CONVENTIONS)
def fivefold_on_32_threads(table_6: Any) -> Finding:
    """Section 6: 32 CPU threads are five times as fast as one, on every class but 5 Hard. (S is at
    least 4.5.)"""
    speedups = table_6.resampled["32"].drop(columns="5 Hard")
    return supported(speedups >= 4.5), f"S(32): {estimated(speedups)}."


@by_convention(_CONVENTIONS)
def the_cpu_version_wastes_little(table_7: Any) -> Finding:
    """Conclusion: the redundancy on the CPU is low. (It is under a half in every cell: p threads
    make less than twice the trials of one.)"""
    redundancy = _redundancy(table_7, 1)
    return supported(redundancy < 0.5), _worst(redundancy)


@by_convention(_CONVENTIONS)
def the_gpu_saves_iterations(table_12: Any) -> Finding:
    """Section 6: the GPU needs considerably fewer iterations than 32 CPU threads. (At most half as
    many, in every cell.)"""
    speedups = table_12.resampled
    return supported(speedups >= 2), f"s(100): {estimated(speedups['100'])}."


@by_convention(_CONVENTIONS)
def the_gpu_wastes_almost_nothing(table_12: Any) -> Finding:
    """Section 6: the GPU version is almost non-redundant against 32 CPU threads. (On each class the
    mean redundancy over p is under a fifth.)"""
    redundancy = _redundancy(table_12, _CPU_THREADS)
    means = redundancy.T.groupby("column", sort=False).mean().T
    return supported(means < 0.2), f"The means: {estimated(means)}. {_worst(redundancy)}"


@by_convention(_CONVENTIONS)
def the_gpu_is_faster(table_11: Any) -> Finding:
    """Section 6 and conclusion: every GPU run beats 32 CPU threads, and the best by 2 to 6 times.
    (Every S is above 1, and the best of each class is at least 2.)"""
    best = table_11.resampled.T.groupby("column", sort=False).max().T
    holds = supported(table_11.resampled > 1) & supported(best >= 2)
    return holds, f"The best S: {estimated(best)}."
