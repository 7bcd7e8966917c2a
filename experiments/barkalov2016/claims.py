"""The claims in the text of Barkalov et al., in its order, and then ours.

Where it says "significant" or "about", the docstring gives the test that stands for the word.
"""

from typing import Any

import numpy as np
import pandas as pd

from globopt.experiments.evidence import (
    Answer,
    Finding,
    by_convention,
    estimated,
    listed,
    on_stand_ins,
    ours,
    supported,
    under_every_choice,
)

_DIRECTS = ["DIRECT", "DIRECT-l"]
_SIMPLE, _HARD = ["4 Simple", "5 Simple"], ["4 Hard", "5 Hard"]

_BOX = "success is a trial in a box round the minimiser, and not in the printed ball"
_BEST = "AGP succeeds when its best trial so far lies in a box round the minimiser"
_BOTH = "success is judged on the best trial, and the first p trials are evenly spaced"
_TREE = f"{_BOTH}; and, by our inference, a tree's iteration is a subproblem returned to its root"


def _best_of(*tables: Any) -> Any:
    """For each class and each resample, the greatest figure in any of the tables."""
    cells = pd.concat([table.resampled for table in tables], axis=1)
    return cells.T.groupby(level="column", sort=False).max().T


def _agreement(table: Any, rows: list[str], tolerance: Any) -> Answer:
    """Whether the printed figures are ours. A part of a class can neither confirm nor refute them:
    a few long searches, which it may well lack, make much of a mean."""
    if not table.covers_whole_classes:
        return Answer.UNSURE
    return Answer.of((_departures(table).loc[rows].abs() <= tolerance).all(axis=None))


def _if_on_a_part(table: Any) -> str:
    note = " Ours are means over a part of each class, so only scale=full can settle it."
    return "" if table.covers_whole_classes else note


def _departures(table: Any) -> Any:
    return table.ours / table.printed - 1


def _unsolved_as_printed(table: Any, rows: list[str]) -> Finding:
    own, printed = (each.loc[rows, "5 Hard"] for each in (table.unsolved, table.printed_unsolved))
    on_a_part = Answer.UNSURE & (own <= printed).all()
    holds = (own == printed).all() if table.covers_whole_classes else on_a_part
    return holds, f"Unsolved: {listed(own, '{:.0f}')}."


def _gains_most_on_eight(table: Any, name: str) -> Finding:
    eight, fewer = table.resampled["8"], np.maximum(table.resampled["2"], table.resampled["4"])
    return supported(eight > fewer.clip(lower=2)), (
        f"{name}(8): {estimated(eight)}. "
        f"That over the better of {name}(2) and {name}(4): {estimated(eight / fewer)}."
    )


def asynchrony_removes_idling(busy_leaves: Any) -> Finding:
    """Section 4.2: a synchronous tree leaves processes idle, and the asynchronous one mends that.
    (On the virtual clock, its leaves are busier on every class.)"""
    waiting, free = busy_leaves.resampled["synchronous"], busy_leaves.resampled["asynchronous"]
    return supported(free > waiting), (
        f"Busy when synchronous: {estimated(waiting, '{:.0%}')}. "
        f"When asynchronous: {estimated(free, '{:.0%}')}."
    )


def the_figures_count(figure_trials: Any) -> Finding:
    """Section 5: the problem in the figure takes 464 trials at p = 8. (Exactly. The paper gives no
    r for it, so a miss is left open if r and the start move our count to either side.)"""
    trials, printed = figure_trials.ours.iloc[:, 0], figure_trials.printed.iloc[0, 0]
    is_open = Answer.UNSURE & (trials.min() <= printed <= trials.max())
    return is_open | (trials["even"] == printed), f"Trials: {listed(trials, '{:,.0f}')}."


def trials_gather_at_the_minimum(figure: Any) -> Finding:
    """Section 5: the trials grow dense only near the global minimum. (They are at least twice as
    dense within 0.1 of it as round any trial over 0.4 away.)"""
    points, grid = np.array(figure["points"]), np.array(figure["grid"])
    row, column = np.unravel_index(grid.argmin(), grid.shape)
    minimum = np.linspace(-1, 1, len(grid))[[column, row]]
    away = np.linalg.norm(points - minimum, axis=1)
    neighbours = (np.linalg.norm(points[:, None] - points, axis=2) <= 0.1).sum(axis=1)
    near, elsewhere = (away <= 0.1).sum(), neighbours[away > 0.4].max()
    return near >= 2 * elsewhere, f"{near} trials there, and at most {elsewhere} elsewhere."


@by_convention(_BOX)
def the_direct_columns(table_1: Any) -> Finding:
    """Table 1: the mean trials of DIRECT and DIRECT-l. (All eight within 3%.)"""
    greatest = _departures(table_1).loc[_DIRECTS].abs().max(axis=1)
    text = f"Off by at most {listed(greatest, '{:.2%}')}.{_if_on_a_part(table_1)}"
    return _agreement(table_1, _DIRECTS, 0.03), text


@by_convention(_BEST)
def the_agp_column(table_1: Any) -> Finding:
    """Table 1: the mean trials of AGP. (Within 0.1% at N = 4, and within 2.5% at N = 5, where
    rounding moves a mean by that much.)"""
    holds = _agreement(table_1, ["AGP"], [0.001, 0.001, 0.025, 0.025])
    departures = listed(_departures(table_1).loc["AGP"], "{:+.2%}")
    return holds, f"Ours are off by {departures}.{_if_on_a_part(table_1)}"


@by_convention(f"{_BEST}, and DIRECT when any trial does")
def agp_beats_direct(table_1: Any) -> Finding:
    """Section 5: AGP needs fewer trials than DIRECT and DIRECT-l on every class."""
    trials = table_1.resampled
    advantage = np.minimum(trials["DIRECT"], trials["DIRECT-l"]) / trials["AGP"]
    text = "The better DIRECT's trials over AGP's, though AGP is held to the stricter rule:"
    if table_1.covers_whole_classes:  # the very means that the claim is about
        return (advantage.iloc[0] > 1).all(), f"{text} {listed(advantage.iloc[0])}."
    return supported(advantage > 1), f"{text} {estimated(advantage)}."


@by_convention(_BOX)
def direct_leaves_some_unsolved(table_1: Any) -> Finding:
    """Section 5: on 5 Hard, DIRECT leaves 16 problems unsolved and DIRECT-l 4."""
    return _unsolved_as_printed(table_1, _DIRECTS)


@by_convention(_BEST)
def agp_leaves_some_unsolved(table_1: Any) -> Finding:
    """Section 5: on 5 Hard, AGP leaves 4 problems unsolved."""
    return _unsolved_as_printed(table_1, ["AGP"])


@by_convention(_BOTH)
def the_speedups_in_iterations(table_3: Any, table_5: Any) -> Finding:
    """Tables 3 and 5: the speedups in iterations, at the stated r and m. (All within 5%.)"""
    tables = (table_3, table_5)
    first, second = (_agreement(table, list(table.ours.index), 0.05) for table in tables)
    close = sum((_departures(table).abs() <= 0.05).sum().sum() for table in tables)
    held = sum(((t.low <= t.printed) & (t.printed <= t.high)).sum().sum() for t in tables)
    return first & second, (
        f"Of the 24 printed figures, {close} are within 5% of ours and {held} lie in our "
        "intervals. The findings give signs that they come from runs with other settings."
    )


@by_convention(_BOTH)
def cpu_saves_iterations(table_3: Any) -> Finding:
    """Section 5.1: on the CPU the speedup in iterations is significant, and greatest on all 8
    cores. (There it is above 2.)"""
    return _gains_most_on_eight(table_3, "s")


@by_convention(_BOTH)
def cpu_saves_time(table_2: Any) -> Finding:
    """Section 5.1: on the CPU the speedup in time is significant, and greatest on all 8 cores.
    (There it is above 2.)"""
    return _gains_most_on_eight(table_2, "S")


def offload_against_the_cpu(table_4: Any) -> Finding:
    """Section 5.1: Offload is slower than the CPU on 4 Simple, about equal on 4 Hard and 5 Simple,
    and far faster on 5 Hard. (About equal is within a factor of 1.5.)"""
    best = _best_of(table_4)
    is_level = supported(np.log(best[["4 Hard", "5 Simple"]]).abs() <= np.log(1.5))
    holds = supported(best["4 Simple"] < 1) & is_level & supported(best["5 Hard"] > 1.5)
    return holds, f"Best S: {estimated(best)}."


def offloads_best_threads(table_4: Any) -> Finding:
    """Section 5.1: Offload is fastest with 120 threads at N = 4 and with 240 at N = 5."""
    named = [("120", "4 Simple"), ("120", "4 Hard"), ("240", "5 Simple"), ("240", "5 Hard")]
    holds = supported(table_4.resampled[named].droplevel("row", axis=1) == _best_of(table_4))
    return holds, f"Best p: {listed(table_4.ours.idxmax(), '{}')}."


@by_convention(_BOTH)
def offload_scales_in_iterations(table_5: Any) -> Finding:
    """Section 5.1: in iterations, Offload gains significantly and scales almost linearly. (Every
    s(p) is above 2, and four times the threads give at least three times the speedup.)"""
    speedups = table_5.resampled
    gain = speedups["240"] / speedups["60"]
    return supported(speedups > 2) & supported(gain >= 3), f"s(240)/s(60): {estimated(gain)}."


def mpi_beats_offload_in_time(
    table_4: Any, table_6: Any, table_8: Any, other_tree_times: Any
) -> Finding:
    """Section 5.1: the MPI mode is far faster than Offload. (Each at its best, by 1.5 times,
    whichever subproblems we choose.)"""
    offload, others = _best_of(table_4), other_tree_times.resampled
    trees = [_best_of(table_6, table_8), others["accuracy 0.01"], others["one variable"]]
    holds = under_every_choice(*(supported(tree / offload > 1.5) for tree in trees))
    return holds, f"MPI's S over Offload's: {estimated(trees[0] / offload)}."


@by_convention(_TREE)
def mpi_loses_in_iterations(
    table_5: Any, table_7: Any, table_9: Any, other_trees: Any, leaf_iterations: Any
) -> Finding:
    """Section 5.1: the MPI mode takes more iterations than Offload. (Each at its best, also with
    other subproblems and with the leaves' iterations counted instead.)"""
    trees = [_best_of(table_7, table_9), _best_of(other_trees), _best_of(leaf_iterations)]
    ratios = [tree / _best_of(table_5) for tree in trees]
    return under_every_choice(*(supported(ratio < 1) for ratio in ratios)), (
        f"MPI's s over Offload's: {estimated(ratios[0])}. With other subproblems: "
        f"{estimated(ratios[1])}. In leaf iterations: {estimated(ratios[2])}."
    )


def processes_for_expensive_trials(table_6: Any, table_8: Any) -> Finding:
    """Section 5.1: 30 processes are best for the Simple classes, and 60 for the Hard."""
    ratio = _best_of(table_8) / _best_of(table_6)
    holds = supported(ratio[_SIMPLE] < 1) & supported(ratio[_HARD] > 1)
    return holds, f"S with 60 over S with 30: {estimated(ratio)}."


def threads_gain_little_on_cheap_trials(table_10: Any) -> Finding:
    """Section 5.2: with cheap trials, CPU threads gain little and often lose. (No S(p) reaches 2,
    and a third or more are below 1.)"""
    speedups = table_10.resampled
    greatest, losing = speedups.max(axis=1), (speedups < 1).mean(axis=1)
    return supported(greatest < 2) & supported(losing >= 1 / 3), (
        f"The greatest S(p) is {estimated(greatest)}, and {estimated(losing, '{:.0%}')} are "
        "below 1."
    )


def phi_beats_threads_on_cheap_trials(
    table_10: Any, table_11: Any, table_12: Any, other_cheap_trees: Any
) -> Finding:
    """Section 5.2: with cheap trials, MPI gains more than CPU threads. (Each at its best, with
    either accuracy of the subproblems.)"""
    trees = [_best_of(table_11, table_12), _best_of(other_cheap_trees)]
    chosen, finer = (tree / _best_of(table_10) for tree in trees)
    return under_every_choice(supported(chosen > 1), supported(finer > 1)), (
        f"MPI's S over that of threads: {estimated(chosen)}. "
        f"With an accuracy of 0.01: {estimated(finer)}."
    )


def processes_for_cheap_trials(table_11: Any, table_12: Any) -> Finding:
    """Section 5.2: with cheap trials, 30 processes are best for 4 Simple, and 60 for the rest."""
    ratio = _best_of(table_12) / _best_of(table_11)
    holds = supported(ratio["4 Simple"] < 1) & supported(ratio.drop(columns="4 Simple") > 1)
    return holds, f"S with 60 over S with 30: {estimated(ratio)}."


@on_stand_ins("positions of two machine words, which stand in for the authors' slower numbers")
def six_dimensions_need_slow_arithmetic(trial_time: Any) -> Finding:
    """Section 5.2: at N = 6 one curve needs extended precision, which slows the method
    significantly. (A trial takes 1.5 times as long as at N = 5.)"""
    times = trial_time.resampled["AGP"]
    ratio = times["6 Simple"] / times["5 Simple"]
    return supported(ratio > 1.5), f"Measured time at N = 6 over that at N = 5: {estimated(ratio)}."


@on_stand_ins("a baseline that pays nothing for extended precision")
def six_dimensions_gain_on_the_phi(table_13: Any) -> Finding:
    """Section 5.2: at N = 6 the Phi gains significantly, and most with 60 processes of 8 threads:
    25 times. (Every S is above 2, and the best is there, within a factor of 1.5 of 25.)"""
    speedups = table_13.resampled
    best, named = speedups.max(axis=1), speedups["8"].filter(like="60").max(axis=1)
    is_there = supported(named == best) & supported(best.between(25 / 1.5, 25 * 1.5))
    threads, column = speedups.iloc[0].idxmax()
    return supported(speedups > 2) & is_there, (
        f"The best S is {estimated(best)}, with {column} and p = {threads}."
    )


def the_phi_wins_overall(table_4: Any, table_6: Any, table_8: Any) -> Finding:
    """Abstract and conclusion: the Phi version beats the CPU version on every class. (At its best,
    with expensive trials.)"""
    best = _best_of(table_4, table_6, table_8)
    return supported(best > 1), f"Best S against eight threads: {estimated(best)}."


@ours
def agp_wins_clearly_under_one_rule(table_1: Any) -> Finding:
    """When any trial counts for AGP too, it needs fewer trials than either DIRECT on every class,
    by more than the choice of problems can explain."""
    trials = table_1.resampled
    advantage = np.minimum(trials["DIRECT"], trials["DIRECT-l"]) / trials["AGP, any trial"]
    return supported(
        advantage > 1
    ), f"The better DIRECT's trials over AGP's: {estimated(advantage)}."
