"""What the manual claims for the hybrid solver."""

from functools import reduce
from operator import and_, or_
from typing import Any

import pandas as pd

from globopt.experiments.evidence import Answer, Finding, estimated, listed, ours, supported

# Mean trials. experiment.yaml gives their sources.
_BEST_KNOWN = pd.Series({"4 Simple": 3582, "4 Hard": 5172, "5 Simple": 3472, "5 Hard": 7116})


def _if_whole(answer: Answer, table: Any) -> Answer:
    """The first few problems of a class say little of it, and often all tie."""
    return answer if table.covers_whole_classes else Answer.UNSURE


def _solves_all(table: Any) -> Answer:
    return Answer.NO if table.unsolved.loc["hybrid"].any() else _if_whole(Answer.YES, table)


def _sums(table: Any) -> Any:
    """Over the classes, with a column for each row of the table."""
    return pd.DataFrame({row: table.resampled[row].sum(axis=1) for row in table.ours.index})


@ours
def it_solves_every_problem(whole_budget: Any) -> Finding:
    """With one set of defaults, the hybrid solves every problem of the four GKLS classes."""
    unsolved, most = whole_budget.unsolved.loc["hybrid"].sum(), whole_budget.most.loc["hybrid"]
    return _solves_all(whole_budget), (
        f"Unsolved: {unsolved:.0f}. The most trials: {listed(most, '{:,.0f}')}."
    )


@ours
def it_needs_a_third_of_the_trials(whole_budget: Any) -> Finding:
    """On each class its mean is at most a third of the best published one that we know of."""
    shares = whole_budget.resampled["hybrid"] / _BEST_KNOWN
    return _if_whole(supported(shares <= 1 / 3), whole_budget), (
        f"Those are {listed(_BEST_KNOWN, '{:,}')}, under stop rules that we have not checked. "
        f"Its share of them: {estimated(shares[_BEST_KNOWN.index])}."
    )


def _leads(means: Any, table: Any) -> Finding:
    factors = means.drop(columns="hybrid", level="row").div(means["hybrid"], level="column")
    nearest = (factors.iloc[0].xs(name, level="column").idxmin() for name in means["hybrid"])
    texts = (
        f"{name} {solver}, {estimated(factors[solver, name], '{:.1f}')}"
        for name, solver in zip(means["hybrid"], nearest, strict=True)
    )
    return _if_whole(supported(factors > 1), table), (
        f"The best other, and a lower bound on its trials over the hybrid's: {'; '.join(texts)}."
    )


@ours
def it_leads_on_the_classes(ours_on_classes: Any, peers_on_classes: Any) -> Finding:
    """On each class it needs fewer trials than our other solvers, SciPy's, NLopt's and cma_es."""
    means = pd.concat([ours_on_classes.resampled, peers_on_classes.resampled], axis=1)
    return _leads(means, ours_on_classes)


@ours
def it_leads_the_modern_peers(ours_on_classes: Any, modern_on_classes: Any) -> Finding:
    """On each class it needs fewer trials than lq-CMA-ES, BIPOP-CMA-ES and BiteOpt."""
    means = pd.concat([ours_on_classes.resampled[["hybrid"]], modern_on_classes.resampled], axis=1)
    return _leads(means, modern_on_classes)


@ours
def it_generalises(ours_on_sets: Any) -> Finding:
    """On the classic set and on BBOB it solves as many problems as agp and as direct_l, or more."""
    shares = ours_on_sets.resampled
    leads = shares["hybrid"] - shares["agp"].clip(lower=shares["direct_l"])
    return _if_whole(supported(leads >= 0), ours_on_sets), (
        f"It solves {listed(ours_on_sets.ours.loc['hybrid'], '{:.0%}')}. "
        f"Its lead over the better of the two, in points: {estimated(100 * leads, '{:.0f}')}."
    )


@ours
def peers_lead_on_bbob(ours_on_sets: Any, peers_on_sets: Any) -> Finding:
    """It is not the best everywhere: on BBOB some peer solves more problems."""
    leads = peers_on_sets.resampled.sub(ours_on_sets.resampled["hybrid"], level="column")
    on_bbob = {f"{peer} on {name}": leads[peer, name] for peer, name in leads if "BBOB" in name}
    ahead = pd.DataFrame({name: 100 * lead for name, lead in on_bbob.items() if lead.iloc[0] > 0})
    holds = reduce(or_, (supported(lead > 0) for lead in on_bbob.values()))
    return _if_whole(holds, peers_on_sets), (
        f"Ahead of it, in points: {'none' if ahead.empty else estimated(ahead, '{:.0f}')}."
    )


@ours
def each_part_earns_its_place(parts_on_classes: Any, parts_on_sets: Any) -> Finding:
    """Without any one of its parts, it needs 5% more trials on the classes or solves 5% fewer
    problems of the sets."""
    trials, solved = (
        sums.drop(columns="nothing").div(sums["nothing"], axis=0)
        for sums in map(_sums, (parts_on_classes, parts_on_sets))
    )
    earns = (supported(trials[part] >= 1.05) | supported(solved[part] <= 0.95) for part in trials)
    return _if_whole(reduce(and_, earns), parts_on_classes), (
        f"The factor on the trials: {estimated(trials)}. "
        f"On the problems solved: {estimated(solved)}."
    )


@ours
def it_is_parallel(parallel: Any) -> Finding:
    """s(8) is 6 or more on each class."""
    speedups = parallel.resampled["8"]
    return _if_whole(supported(speedups >= 6), parallel), f"{estimated(speedups)}."


@ours
def it_refines(refinement: Any) -> Finding:
    """It comes within 1e-8 of the minimum of every problem of the classes."""
    unsolved, means = refinement.unsolved.sum().sum(), refinement.ours.loc["hybrid"]
    return _solves_all(refinement), (
        f"Missed: {unsolved:.0f}. Mean trials: {listed(means, '{:,.0f}')}."
    )
