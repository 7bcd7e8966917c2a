"""The claims in the text of Barkalov et al., in its order.

Where it says "significant" or "about", the docstring gives the test that stands for the word.
"""

from typing import Any

import numpy as np
import pandas as pd

from globopt.works.evidence import Finding, listed

_DIRECTS = ["DIRECT", "DIRECT-l"]
_SIMPLE, _HARD = ["4 Simple", "5 Simple"], ["4 Hard", "5 Hard"]


def _best_of(*tables: Any) -> Any:
    """For each class, the greatest figure in any of the tables."""
    return pd.concat([table.ours for table in tables]).max()


def _agreement(table: Any, rows: list[str]) -> Any:
    """Whether each printed mean is ours: within 3% on whole classes, else within our interval."""
    if table.covers_whole_classes:
        return ((table.ours / table.printed - 1).abs() <= 0.03).loc[rows]
    return ((table.low <= table.printed) & (table.printed <= table.high)).loc[rows]


def _test_of_agreement(table: Any) -> str:
    return "within 3% of ours" if table.covers_whole_classes else "in our intervals"


def asynchrony_removes_idling(busy_leaves: Any) -> Finding:
    """Section 4.2: a synchronous tree leaves processes idle, and the asynchronous one mends that.
    (Its leaves are busier on every class.)"""
    busy = busy_leaves.ours
    return (busy.loc["asynchronous"] > busy.loc["synchronous"]).all(), (
        f"Busy when synchronous: {listed(busy.loc['synchronous'], '{:.0%}')}. "
        f"When asynchronous: {listed(busy.loc['asynchronous'], '{:.0%}')}."
    )


def the_figures_count(figure_trials: Any) -> Finding:
    """Section 5: a 2-D problem takes 464 trials at p = 8. (That is within the range of 2-D Simple,
    since the problem is not named.)"""
    least, most = figure_trials.least.iloc[0, 0], figure_trials.most.iloc[0, 0]
    holds = least <= figure_trials.printed.iloc[0, 0] <= most
    return holds, f"Ours take from {least:,.0f} to {most:,.0f}."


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


def the_direct_columns(table_1: Any) -> Finding:
    """Table 1: the mean trials of DIRECT and DIRECT-l."""
    agrees = _agreement(table_1, _DIRECTS)
    return agrees.all(axis=None), (
        f"Under target=box, {agrees.sum().sum()} of the 8 printed means are "
        f"{_test_of_agreement(table_1)}."
    )


def the_agp_column(table_1: Any) -> Finding:
    """Table 1: the mean trials of AGP, under the printed rule or either of the others."""
    agrees = _agreement(table_1, ["AGP, box", "AGP, tight", "AGP, ball"])
    return agrees.all(axis=1).any(), (
        f"Printed means {_test_of_agreement(table_1)}: {listed(agrees.sum(axis=1), '{} of 4')}."
    )


def agp_beats_direct(table_1: Any) -> Finding:
    """Section 5: AGP needs fewer trials than DIRECT and DIRECT-l on every class. (All under
    target=box.)"""
    advantage = table_1.ours.loc[_DIRECTS].min() / table_1.ours.loc["AGP, box"]
    return (advantage > 1).all(), f"The better DIRECT's trials over AGP's: {listed(advantage)}."


def direct_leaves_some_unsolved(table_1: Any) -> Finding:
    """Section 5: on 5 Hard, DIRECT leaves 16 problems unsolved and DIRECT-l 4. (On a part of the
    class, no more than that, and DIRECT some.)"""
    ours, printed = (
        t.loc[_DIRECTS, "5 Hard"] for t in (table_1.unsolved, table_1.printed_unsolved)
    )
    is_consistent = (ours <= printed).all() and ours["DIRECT"] > 0
    holds = (ours == printed).all() if table_1.covers_whole_classes else is_consistent
    return holds, f"Unsolved: {listed(ours, '{:.0f}')}."


def agp_leaves_some_unsolved(table_1: Any) -> Finding:
    """Section 5: on 5 Hard, AGP too leaves problems unsolved, 4 of them. (Some, under any rule.)"""
    unsolved = table_1.unsolved["5 Hard"].drop(_DIRECTS)
    return (unsolved > 0).any(), f"Unsolved: {listed(unsolved, '{:.0f}')}."


def cpu_saves_iterations(table_3: Any) -> Finding:
    """Section 5.1: on the CPU the speedup in iterations is significant. (Every interval of s(p) is
    above 1.)"""
    return (table_3.low > 1).all(axis=None), f"s(8): {listed(table_3.ours.loc['8'])}."


def cpu_saves_time(table_2: Any) -> Finding:
    """Section 5.1: on the CPU the speedup in time is significant, and greatest on all 8 cores.
    (Every interval of S(p) is above 1.)"""
    holds = (table_2.low > 1).all(axis=None) and (table_2.ours.idxmax() == "8").all()
    return holds, f"S(8): {listed(table_2.ours.loc['8'])}."


def offload_against_the_cpu(table_4: Any) -> Finding:
    """Section 5.1: Offload is slower than the CPU on 4 Simple, about equal on 4 Hard and 5 Simple,
    and far faster on 5 Hard. (About equal is within a factor of 1.5.)"""
    best = table_4.ours.max()
    is_level = best[["4 Hard", "5 Simple"]].between(1 / 1.5, 1.5).all()
    return best["4 Simple"] < 1 and is_level and best["5 Hard"] > 1.5, f"Best S: {listed(best)}."


def offloads_best_threads(table_4: Any) -> Finding:
    """Section 5.1: Offload is fastest with 120 threads at N = 4 and with 240 at N = 5."""
    best = table_4.ours.idxmax()
    return list(best) == ["120", "120", "240", "240"], f"Best p: {listed(best, '{}')}."


def offload_scales_in_iterations(table_5: Any) -> Finding:
    """Section 5.1: in iterations, Offload gains significantly and scales almost linearly. (Every
    interval is above 1, and four times the threads give at least three times the speedup.)"""
    gain = table_5.ours.loc["240"] / table_5.ours.loc["60"]
    holds = (table_5.low > 1).all(axis=None) and (gain >= 3).all()
    return holds, f"s(240)/s(60): {listed(gain)}."


def mpi_beats_offload_in_time(table_4: Any, table_6: Any, table_8: Any) -> Finding:
    """Section 5.1: the MPI mode is far faster than Offload. (Each at its best, by 1.5 times.)"""
    ratio = _best_of(table_6, table_8) / _best_of(table_4)
    return (ratio > 1.5).all(), f"MPI's S over Offload's: {listed(ratio)}."


def mpi_loses_in_iterations(table_5: Any, table_7: Any, table_9: Any) -> Finding:
    """Section 5.1: the MPI mode takes more iterations than Offload. (Each at its best.)"""
    ratio = _best_of(table_7, table_9) / _best_of(table_5)
    return (ratio < 1).all(), f"MPI's s over Offload's: {listed(ratio)}."


def processes_for_expensive_trials(table_6: Any, table_8: Any) -> Finding:
    """Section 5.1: 30 processes are best for the Simple classes, and 60 for the Hard."""
    ratio = _best_of(table_8) / _best_of(table_6)
    holds = (ratio[_SIMPLE] < 1).all() and (ratio[_HARD] > 1).all()
    return holds, f"S with 60 over S with 30: {listed(ratio)}."


def threads_gain_little_on_cheap_trials(table_10: Any) -> Finding:
    """Section 5.2: with cheap trials, CPU threads gain little and often lose. (No S(p) reaches 2,
    and a third or more are below 1.)"""
    ours = table_10.ours
    greatest, losing = ours.max(axis=None), (ours < 1).mean(axis=None)
    holds = greatest < 2 and losing >= 1 / 3
    return holds, f"The greatest S(p) is {greatest:.2f}, and {losing:.0%} are below 1."


def phi_beats_threads_on_cheap_trials(table_10: Any, table_11: Any, table_12: Any) -> Finding:
    """Section 5.2: with cheap trials, MPI gains more than CPU threads. (Each at its best.)"""
    ratio = _best_of(table_11, table_12) / _best_of(table_10)
    return (ratio > 1).all(), f"MPI's S over that of threads: {listed(ratio)}."


def processes_for_cheap_trials(table_11: Any, table_12: Any) -> Finding:
    """Section 5.2: with cheap trials, 30 processes are best for 4 Simple, and 60 for the rest."""
    ratio = _best_of(table_12) / _best_of(table_11)
    holds = ratio["4 Simple"] < 1 and (ratio.drop("4 Simple") > 1).all()
    return holds, f"S with 60 over S with 30: {listed(ratio)}."


def six_dimensions_need_slow_arithmetic(trial_time: Any) -> Finding:
    """Section 5.2: at N = 6 one curve needs extended precision, which slows the method
    significantly. (A trial takes 1.5 times as long as at N = 5.)"""
    times = trial_time.ours.iloc[0]
    return times["6 Simple"] > 1.5 * times["5 Simple"], (
        f"Measured µs a trial: {listed(times)}. globopt keeps a position in two machine words."
    )


def six_dimensions_gain_on_the_phi(table_13: Any) -> Finding:
    """Section 5.2: at N = 6 the Phi gains significantly, and most with 60 processes of 8 threads:
    25 times. (Every interval is above 1, and the best is there, within a factor of 1.5 of 25.)"""
    cells = table_13.ours.stack()
    (threads, column), best = cells.idxmax(), cells.max()
    is_there = threads == "8" and column.startswith("60") and 25 / 1.5 <= best <= 25 * 1.5
    holds = (table_13.low > 1).all(axis=None) and is_there
    return holds, f"The best S is {best:.2f}, with {column} and p = {threads}."


def the_phi_wins_overall(table_4: Any, table_6: Any, table_8: Any) -> Finding:
    """Abstract and conclusion: the Phi version beats the CPU version on every class. (At its best,
    with expensive trials.)"""
    best = _best_of(table_4, table_6, table_8)
    return (best > 1).all(), f"Best S against eight threads: {listed(best)}."
