"""Sovrasov's claims. A docstring gives, in brackets, the test that stands for a vague word.

A deterministic method on a whole class gives an exact figure. Any other has an interval.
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
    supported,
)

_FAST = ["AGS", "DIRECT"]
_FEWEST_FOR_AN_INTERVAL = 5


def _on_whole_classes(holds: Any, *tables: Any) -> Answer:
    """For a test of exact figures, which a part of a class cannot settle."""
    is_exact = all(table.covers_whole_classes for table in tables)
    return Answer.of(holds) if is_exact else Answer.UNSURE


def _if_enough(answer: Answer, table: Any) -> Answer:
    """A bootstrap over a handful of solved problems gives too narrow an interval."""
    fewest = (table.cells.problems - table.cells.unsolved).min()
    return answer if fewest >= _FEWEST_FOR_AN_INTERVAL else Answer.UNSURE


def _agreement(table: Any, method: str, tolerance: float) -> Finding:
    gaps = table.ours.loc[method] / table.printed.loc[method] - 1
    alike = table.unsolved.loc[method] == table.printed_unsolved.loc[method]
    return _on_whole_classes((gaps.abs() <= tolerance).all() and alike.all(), table), (
        f"Ours depart by {listed(gaps.round(4) + 0, '{:+.2%}')}. "
        f"As many are solved as printed in {alike.sum()} of the {len(alike)} classes."
    )


def _shares_solved(table: Any) -> Any:
    """Each method's share over the table's classes, laid out as `resampled` is.

    The draws are from Jeffreys's posterior, since a bootstrap is sure of a sample with no failure.
    """
    random, draws = np.random.default_rng(0), len(table.resampled) - 1
    totals = table.cells.groupby("row", sort=False)[["problems", "unsolved"]].sum()
    return pd.DataFrame(
        {
            method: [1 - failed / size, *random.beta(size - failed + 0.5, failed + 0.5, draws)]
            for method, (size, failed) in totals.iterrows()
        }
    )


def _times_the_fastest(trials: Any, stochastic: Any) -> Any:
    """The quickest stochastic method's trials, over those of the quicker of AGS and DIRECT."""
    quickest = stochastic.resampled.T.groupby("column", sort=False).min().T
    return quickest / trials.ours.loc[_FAST, quickest.columns].min()


@by_convention("the depth of the curve is 12, and 10 at N = 5, as in his code")
def the_ags_column(trials: Any) -> Finding:
    """Tables 3 and 4: the figures of AGS. (Each mean to 5%, with as many problems solved.)"""
    return _agreement(trials, "AGS", 0.05)


@by_convention("ε is an absolute gain")
def the_direct_column(trials: Any) -> Finding:
    """Tables 3 and 4: the figures of DIRECT. (The same test.)"""
    return _agreement(trials, "DIRECT", 0.05)


@by_convention("ε is an absolute gain")
def the_direct_l_column(trials: Any) -> Finding:
    """Tables 3 and 4: the figures of DIRECT-l. (The same test.)"""
    return _agreement(trials, "DIRECT-l", 0.05)


@by_convention("its local searches are by Subplex, as in his scripts")
def the_mlsl_column(stochastic_trials: Any) -> Finding:
    """Tables 3 and 4: the figures of MLSL at N = 2 and 3. (The same test, since its Sobol points
    are not random.)"""
    return _agreement(stochastic_trials, "MLSL", 0.05)


@by_convention("CRS and DE make one run with a tiny tolerance, as in his scripts")
def the_random_columns(stochastic_trials: Any, stochastic_solved: Any) -> Finding:
    """Tables 3 and 4: the figures of CRS, SDA and DE at N = 2 and 3. (Over the four classes, each
    method's trials are within a factor of 1.25, and its share solved within 10 points.)"""
    methods = ["CRS", "SDA", "DE"]
    logs = np.log(stochastic_trials.resampled / stochastic_trials.printed.stack())
    ratios = pd.DataFrame({method: np.exp(logs[method].mean(axis=1)) for method in methods})
    gaps = 100 * (_shares_solved(stochastic_solved) - stochastic_solved.printed.mean(axis=1))
    holds = supported((ratios > 0.8) & (ratios < 1.25)) & supported(gaps[methods].abs() < 10)
    return _if_enough(holds, stochastic_trials), (
        f"Our trials over the printed, as a geometric mean: {estimated(ratios)}. "
        f"Our share solved less the printed, in points: {estimated(gaps[methods], '{:+.1f}')}."
    )


def faster_than_direct_l(trials: Any) -> Finding:
    """Section 6: DIRECT and AGS converge fastest on all classes. First, against DIRECT-l. (In each
    class, the quicker of the two needs fewer trials.)"""
    ratios = trials.ours.loc["DIRECT-l"] / trials.ours.loc[_FAST].min()
    holds = _on_whole_classes((ratios > 1).all(), trials)
    return holds, f"DIRECT-l's trials over the quicker one's: {listed(ratios)}."


def faster_than_the_stochastic(trials: Any, stochastic_trials: Any) -> Finding:
    """The same against CRS, MLSL, SDA and DE, at N = 2 and 3."""
    ratios = _times_the_fastest(trials, stochastic_trials)
    holds = _on_whole_classes(True, trials) & supported(ratios > 1)
    return _if_enough(holds, stochastic_trials), (
        f"The quickest stochastic method's trials over the quicker one's: {estimated(ratios)}."
    )


def faster_in_more_dimensions(trials: Any, sampled_trials: Any) -> Finding:
    """The same at N = 4 and 5. (Only MLSL is run there, so it can be refuted but not
    confirmed.)"""
    ratios = _times_the_fastest(trials, sampled_trials)
    return _if_enough(supported(ratios > 1) & Answer.UNSURE, sampled_trials), (
        f"MLSL's trials over those of the quicker of AGS and DIRECT: {estimated(ratios)}."
    )


def deterministic_is_reliable(solved: Any, stochastic_solved: Any, sampled_solved: Any) -> Finding:
    """Section 6 and conclusions: the deterministic methods are the most reliable. (Each solves a
    greater share than each stochastic method, over the classes on which that one is run.)"""
    small, large = _shares_solved(stochastic_solved), _shares_solved(sampled_solved)
    everywhere, in_small = ((small + large) / 2)[large.columns], small.drop(columns=large.columns)
    least = solved.ours.mean(axis=1).min()
    least_in_small = solved.ours[stochastic_solved.ours.columns].mean(axis=1).min()
    holds = supported(everywhere < least) & supported(in_small < least_in_small)
    return holds if solved.covers_whole_classes else Answer.UNSURE, (
        f"On all classes the least reliable deterministic method solves {least:.1%}, against "
        f"{estimated(everywhere, '{:.1%}')}. At N = 2 and 3 it solves {least_in_small:.1%}, "
        f"against {estimated(in_small, '{:.1%}')}."
    )


def mlsl_and_sda_are_next(stochastic_solved: Any) -> Finding:
    """Section 6: of the stochastic methods, MLSL and SDA are the most reliable. (At N = 2 and 3,
    each solves a greater share than CRS and DE.)"""
    shares = _shares_solved(stochastic_solved)
    holds = supported(shares[["MLSL", "SDA"]].min(axis=1) > shares[["CRS", "DE"]].max(axis=1))
    return holds, f"They solve {estimated(shares, '{:.1%}')}."


def ags_solves_all_first(trials: Any) -> Finding:
    """Section 6, on Figure 1: at N = 4 and 5, AGS is the first to solve a whole class. (Against
    DIRECT and DIRECT-l, in each class.)"""
    needed = trials.most.where(trials.unsolved == 0, np.inf).filter(regex="^[45]")
    own, others = needed.loc["AGS"], needed.drop("AGS").min()
    rivals = others.map(lambda count: f"{count:,.0f}" if count < np.inf else "never")
    return _on_whole_classes((own < others).all(), trials), (
        f"AGS needs {listed(own, '{:,.0f}')}. The sooner of the others: {listed(rivals, '{}')}."
    )


def direct_leads_on_5_simple(within_budgets: Any, trials: Any) -> Finding:
    """Section 6, on Figure 1: on 5 Simple DIRECT is mostly the best, but a few hard problems raise
    its mean. (It solves more than AGS and DIRECT-l within each budget below its mean, yet that
    mean is not the least.)"""
    shares, means = within_budgets.ours, trials.ours["5 Simple"]
    leads = shares["DIRECT"] > shares[["AGS", "DIRECT-l"]].max(axis=1)
    leads = leads[leads.index.astype(int) < means["DIRECT"]]
    holds = len(leads) > 0 and leads.all() and means.idxmin() != "DIRECT"
    return _on_whole_classes(holds, within_budgets, trials), (
        f"It leads within {leads.sum()} of the {len(leads)} such budgets. "
        f"The means are {listed(means, '{:,.0f}')}."
    )


def ags_is_sensitive_to_r(reliability: Any) -> Finding:
    """Section 6, on Figure 2: AGS is very sensitive to r. (On 5 Simple, r = 6 needs at least 1.5
    times the trials of r = 4.)"""
    ratio = reliability.resampled["6"] / reliability.resampled["4"]
    holds = _if_enough(supported(ratio >= 1.5), reliability)
    return holds, f"The ratio is {estimated(ratio)}."
