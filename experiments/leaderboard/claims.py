"""What the manual claims for the hybrid solver."""

from typing import Any

import pandas as pd

from globopt.works.evidence import Finding, listed

# AGP with its published r in four dimensions, and in five AGS as its repository reports it.
_BEST_KNOWN = pd.Series({"4 Simple": 5298, "4 Hard": 12645, "5 Simple": 5821, "5 Hard": 17009})


def it_solves_every_problem(whole_budget: Any) -> Finding:
    """With one set of defaults, the hybrid solves every problem of the four GKLS classes."""
    unsolved, most = whole_budget.unsolved.loc["hybrid"].sum(), whole_budget.most.loc["hybrid"]
    return unsolved == 0, f"Unsolved: {unsolved:.0f}. The most trials: {listed(most, '{:,.0f}')}."


def it_needs_a_third_of_the_trials(whole_budget: Any) -> Finding:
    """On each class its mean is at most a third of the best that we know of for another method:
    5,298, 12,645, 5,821 and 17,009 trials."""
    shares = whole_budget.ours.loc["hybrid"] / _BEST_KNOWN
    return (shares <= 1 / 3).all(), f"Its share of those: {listed(shares)}."


def it_leads_on_the_classes(ours_on_classes: Any, peers_on_classes: Any) -> Finding:
    """On each class it needs fewer trials than any other solver or peer."""
    means = pd.concat([ours_on_classes.ours, peers_on_classes.ours])
    others = means.drop("hybrid")
    factors = others.min() / means.loc["hybrid"]
    nearest = (f"{name} {others[name].idxmin()}, {factors[name]:.1f}" for name in means)
    return (factors > 1).all(), (
        f"The best other, and a lower bound on its trials over the hybrid's: {'; '.join(nearest)}."
    )


def it_generalises(ours_on_sets: Any) -> Finding:
    """On the classic set and on BBOB it solves as many problems as agp and as direct_l, or more."""
    shares = ours_on_sets.ours
    rival = shares.loc[["agp", "direct_l"]].max()
    return (shares.loc["hybrid"] >= rival).all(), (
        f"It solves {listed(shares.loc['hybrid'], '{:.0%}')}. "
        f"The better of the two: {listed(rival, '{:.0%}')}."
    )


def peers_lead_on_bbob(ours_on_sets: Any, peers_on_sets: Any) -> Finding:
    """It is not the best everywhere: on BBOB some peer solves more problems."""
    is_ahead = peers_on_sets.ours > ours_on_sets.ours.loc["hybrid"]
    ahead = (f"{name}: {', '.join(is_ahead.index[is_ahead[name]]) or 'none'}" for name in is_ahead)
    return is_ahead.filter(like="BBOB").any(axis=None), f"Ahead of it on {'; '.join(ahead)}."


def each_part_earns_its_place(parts_on_classes: Any, parts_on_sets: Any) -> Finding:
    """Without any one of its parts, it needs 5% more trials on the classes or solves 5% fewer
    problems of the sets."""
    trials, solved = (table.ours.sum(axis=1) for table in (parts_on_classes, parts_on_sets))
    trials, solved = (each.drop("nothing") / each["nothing"] for each in (trials, solved))
    return ((trials >= 1.05) | (solved <= 0.95)).all(), (
        f"The factor on the trials: {listed(trials)}. On the problems solved: {listed(solved)}."
    )


def it_is_parallel(parallel: Any) -> Finding:
    """s(8) is 6 or more on each class."""
    speedups = parallel.ours.loc["8"]
    return (speedups >= 6).all(), f"{listed(speedups)}."


def it_refines(refinement: Any) -> Finding:
    """It comes within 1e-8 of the minimum of every problem of the classes."""
    unsolved, means = refinement.unsolved.sum().sum(), refinement.ours.loc["hybrid"]
    return unsolved == 0, f"Missed: {unsolved:.0f}. Mean trials: {listed(means, '{:,.0f}')}."
