"""The conclusions of the Lipetsk slides, in their order.

The docstring gives the test that stands for a vague word.
"""

from typing import Any

import numpy as np
import pandas as pd

from globopt.works.evidence import Finding, listed

_RANDOM = ["Monte Carlo", "Annealing", "Genetic"]
# Errors below this are rounding, and all alike.
_NEGLIGIBLE = 1e-12


def _exponent(column: Any) -> float:
    return float(np.polyfit(np.log(column.index.astype(float)), np.log(column), 1)[0])


def _betters(table: Any, advised: str) -> list[str]:
    """The rows that are no worse in error and in trials, and clearly better in one."""
    errors, trials = table.ours["Error"], table.ours["Trials"]
    is_finer = (table.high["Error"] < table.low["Error"][advised]) & (trials <= trials[advised])
    is_cheaper = (table.low["Error"] <= table.high["Error"][advised]) & (trials < trials[advised])
    return list(errors.index[is_finer | is_cheaper])


def more_points_are_better(monte_carlo: Any) -> Finding:
    """Monte Carlo: more points give more accuracy, and take more time."""
    errors, times = monte_carlo.ours["Error"], monte_carlo.ours["Seconds"]
    return errors.is_monotonic_decreasing and _exponent(times) > 0, (
        f"The error goes as points^{_exponent(errors):.2f}, and the time as "
        f"points^{_exponent(times):.2f}."
    )


def the_best_number_of_points(monte_carlo: Any) -> Finding:
    """Monte Carlo: 100,000 points give the best ratio of accuracy to time. (Error × points is
    clearly least there.)"""
    points = monte_carlo.ours.index.astype(float)
    mean, low, high = (
        t["Error"] * points for t in (monte_carlo.ours, monte_carlo.low, monte_carlo.high)
    )
    return high["100000"] < low.drop("100000").min(), (
        f"Error × points: {listed(mean, '{:.0f}')}. Theory has it constant, so no number is best."
    )


def the_best_annealing(temperature: Any, cycles: Any, cooling: Any, neighbourhood: Any) -> Finding:
    """Annealing: the best parameters are a temperature of 40,000, 100 cycles, a cooling of 0.9 and
    a neighbourhood of 0.01. (No other value is clearly finer or cheaper without being worse.)"""
    advice = {"temperature": (temperature, "40000"), "cycles": (cycles, "100")}
    advice |= {"cooling": (cooling, "0.9"), "neighbourhood": (neighbourhood, "0.01")}
    better = {name: _betters(*each) for name, each in advice.items()}
    text = "; ".join(f"{name} {', '.join(values) or 'none'}" for name, values in better.items())
    return not any(better.values()), f"Better values: {text}."


def larger_populations_are_better(genetic: Any, genetic_time: Any) -> Finding:
    """Genetic: accuracy and time both grow with the population and with the generations. (From the
    least to the most of each, whatever the other.)"""
    errors, times = genetic.ours, genetic_time.ours
    by_generations, by_population = (
        errors.iloc[0] / errors.iloc[-1],
        errors.iloc[:, 0] / errors.iloc[:, -1],
    )
    is_slower = (times.iloc[-1] > times.iloc[0]).all() and (
        times.iloc[:, -1] > times.iloc[:, 0]
    ).all()
    return is_slower and min(by_generations.min(), by_population.min()) > 1, (
        f"The error falls {by_generations.min():,.0f} to {by_generations.max():,.0f} times with "
        f"the generations, and {by_population.min():.1f} to {by_population.max():,.1f} times with "
        "the population."
    )


def the_best_genetic(genetic: Any) -> Finding:
    """Genetic: the best parameters are a population of 300 and 16 generations. (No cell with no
    more trials is clearly finer.)"""
    sizes = [float(name.split()[1]) for name in genetic.ours.columns]
    trials = np.outer(genetic.ours.index.astype(float) + 1, sizes)
    is_better = (genetic.high < genetic.low.loc["16", "Population 300"]) & (trials <= 300 * 17)
    cells = [
        f"{column.lower()} with {row}" for (row, column), yes in is_better.stack().items() if yes
    ]
    return not cells, f"Clearly finer on no more trials: {', '.join(cells) or 'none'}."


def wider_boxes_are_quicker(interval: Any) -> Finding:
    """Interval: a larger least width takes less work and gives less accuracy. (Neither ever
    goes the other way, and both differ from end to end.)"""
    errors, boxes = interval.ours["Error"], interval.ours["Boxes"]
    is_ordered = errors.is_monotonic_decreasing and boxes.is_monotonic_increasing
    return is_ordered and errors.iloc[0] > errors.iloc[-1] and boxes.iloc[0] < boxes.iloc[-1], (
        f"From 0.05 to 0.001 the boxes go from {boxes.iloc[0]:.0f} to {boxes.iloc[-1]:.0f}, and "
        f"the error from {errors.iloc[0]:.1e} to {errors.iloc[-1]:.1e}."
    )


def the_best_width(interval: Any) -> Finding:
    """Interval: the best width is 0.02. (Error × boxes is least there.)"""
    cost = interval.ours["Error"] * interval.ours["Boxes"]
    return cost.idxmin() == "0.02", f"It is least at {cost.idxmin()}: {listed(cost, '{:.1g}')}."


def intervals_are_more_accurate(methods: Any) -> Finding:
    """Comparison: the interval method is the most accurate in most cases. (On two of the three
    functions, with the best parameters.)"""
    best = methods.ours.loc[[*_RANDOM, "Interval"]].idxmin()
    return (best == "Interval").sum() >= 2, f"The most accurate: {listed(best, '{}')}."


def also_at_equal_trials(equal_trials: Any) -> Finding:
    """The same at equal trials, which the slides do not try. (Errors below 1e-12 tie.)"""
    errors = equal_trials.ours.clip(lower=_NEGLIGIBLE)
    wins = errors.loc["Interval"] <= errors.loc[_RANDOM].min()
    return wins.sum() >= 2, f"It is the most accurate, or ties, on {wins.sum()} of the 3."


def only_intervals_are_sure(methods: Any) -> Finding:
    """Comparison: the interval method always finds the optimum, and the others do not. (Within
    0.02, its own ε, in every run on every function.)"""
    worst = methods.most.loc[[*_RANDOM, "Interval"]].max(axis=1)
    holds = worst["Interval"] <= 0.02 < worst[_RANDOM].max()
    return holds, f"The worst run's error: {listed(worst, '{:.1g}')}."


def intervals_are_faster(methods_time: Any) -> Finding:
    """Conclusion: the interval method is much faster than the others. (At least twice as fast as
    each, on every function.)"""
    ratios = methods_time.ours.loc[_RANDOM].min() / methods_time.ours.loc["Interval"]
    return (ratios >= 2).all(), f"The quickest other method's time over its: {listed(ratios)}."


def the_test_saves_boxes(tests: Any, tests_on_the_quadratic: Any) -> Finding:
    """Conclusion: without the test of the necessary conditions the accuracy is the same, but there
    are many more boxes. (Half as many again are examined or left, on the quadratic.)"""
    ratios = {
        name: table.ours.loc["No monotonicity test"] / table.ours.loc["All"]
        for name, table in [("quadratic", tests_on_the_quadratic), ("screenshots", tests)]
    }
    own = ratios["quadratic"]
    return 0.5 <= own["Error"] <= 2 and max(
        own["Boxes examined"], own["Boxes left"]
    ) >= 1.5, " ".join(
        f"Without it over with it, on the {name}: {listed(ratio.filter(regex='Error|Boxes'))}."
        for name, ratio in ratios.items()
    )


def some_parameters_matter_most(
    monte_carlo: Any,
    temperature: Any,
    cycles: Any,
    cooling: Any,
    neighbourhood: Any,
    genetic: Any,
    interval: Any,
) -> Finding:
    """Task 3: some parameters affect the quality far more than others. (They are ranked by the
    greatest mean error over the least within each table, and the first is ten times the last.)"""
    named = {"points": monte_carlo, "temperature": temperature, "cycles": cycles}
    named |= {"cooling": cooling, "neighbourhood": neighbourhood, "width": interval}
    errors = {name: table.ours["Error"] for name, table in named.items()}
    errors |= {"generations": genetic.ours["Population 300"], "population": genetic.ours.loc["16"]}
    effects = pd.Series({name: each.max() / each.min() for name, each in errors.items()})
    ranking = effects.sort_values(ascending=False)
    return ranking.iloc[0] >= 10 * ranking.iloc[-1], (
        f"{listed(ranking, '{:.2g}')}. The order depends on the ranges tried: annealing fails "
        "outright when its moves are too few or too short to cross the box."
    )
