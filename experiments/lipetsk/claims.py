"""The conclusions of the Lipetsk slides, in their order, and then our own.

The docstring gives the test that stands for a vague word.
"""

from functools import reduce
from operator import and_, or_
from typing import Any

import numpy as np
import pandas as pd

from globopt.experiments.evidence import (
    Answer,
    Finding,
    by_convention,
    column_of,
    estimated,
    exponent_of,
    if_repeated,
    listed,
    on_stand_ins,
    ours,
    supported,
    under_every_choice,
)

_RANDOM = ["Monte Carlo", "Annealing", "Genetic"]
_LOST = "stand-ins for two of the slides' three functions"
# Errors below this are rounding, and all alike.
_NEGLIGIBLE = 1e-12
# Figures within this factor of each other count as alike.
_ALIKE = 1.5
_BEST = {Answer.YES: "best", Answer.NO: "beaten", Answer.UNSURE: "open"}


def _over(figures: Any, label: Any) -> Any:
    """The other columns, each divided by this one."""
    return figures.drop(columns=label).div(figures[label], axis=0)


def _is_best(errors: Any, cost: Any, advised: Any) -> Answer:
    """The slides do not say what makes a value best, so a strict and a weak reading must agree.

    Strict: error × cost is least there. Weak: no other value is better in one and as good in the
    other.
    """
    errors, cost = _over(errors.clip(lower=_NEGLIGIBLE), advised), _over(cost, advised)
    is_cheaper = (errors <= _ALIKE) & (cost <= 1 / _ALIKE)
    is_finer = (errors <= 1 / _ALIKE) & (cost <= 1)
    is_beaten = reduce(or_, (supported(each) for _, each in (is_cheaper | is_finer).items()))
    return under_every_choice(supported(errors * cost > 1), ~is_beaten)


def _is_best_row(table: Any, advised: str, cost: str = "Trials") -> Answer:
    return _is_best(column_of(table, "Error"), column_of(table, cost), advised)


def _leads(table: Any) -> Any:
    """For each function, the least figure of a random method divided by the interval method's."""
    ratios = {name: _over(column_of(table, name), "Interval")[_RANDOM] for name in table.ours}
    return pd.DataFrame({name: each.min(axis=1) for name, each in ratios.items()})


def _named(answers: dict[str, Answer]) -> str:
    return listed({name: _BEST[answer] for name, answer in answers.items()}, "{}")


def more_points_are_better(monte_carlo: Any) -> Finding:
    """Monte Carlo: more points give more accuracy, and take more time. (The error falls at every
    step, and the fitted exponent of the time is positive.)"""
    errors, times = column_of(monte_carlo, "Error"), column_of(monte_carlo, "Seconds")
    holds = supported(errors.diff(axis=1).iloc[:, 1:] < 0) & supported(exponent_of(times) > 0)
    return if_repeated(holds, monte_carlo), (
        f"As a power of the points, the error has the exponent {estimated(exponent_of(errors))} "
        f"and the measured time {estimated(exponent_of(times))}."
    )


def the_best_number_of_points(monte_carlo: Any) -> Finding:
    """Monte Carlo: 100,000 points give the best ratio of accuracy to time. (It is a tenth better
    than any other, with the points for the time, and 1/error or its digits for the accuracy.)"""
    errors = column_of(monte_carlo, "Error")
    points = errors.columns.astype(float).to_numpy()
    ratios = [1 / errors / points, -np.log10(errors) / points]
    answers = [supported(1.1 * _over(ratio, "100000") <= 1) for ratio in ratios]
    return if_repeated(under_every_choice(*answers), monte_carlo), (
        f"Error × points: {estimated(errors * points, '{:.0f}')}. Theory has it constant. "
        f"The digits for each point are most at {ratios[1].iloc[0].idxmax()} points."
    )


def the_best_annealing(
    temperature: Any,
    cycles: Any,
    cooling: Any,
    neighbourhood: Any,
    temperature_otherwise: Any,
    temperature_otherwise_trials: Any,
) -> Finding:
    """Annealing: the best parameters are a temperature of 40,000, 100 cycles, a cooling of 0.9 and
    a neighbourhood of 0.01. (A value is best if error × trials is least there. It is beaten if
    another is 1.5 times better in one of the two and as good in the other. Between, it is open.)"""
    others = {
        "cycles": _is_best_row(cycles, "100"),
        "cooling": _is_best_row(cooling, "0.9"),
        "neighbourhood": _is_best_row(neighbourhood, "0.01"),
    }
    first = _is_best_row(temperature, "40000")
    otherwise = {
        name.lower(): _is_best(
            column_of(temperature_otherwise, name),
            column_of(temperature_otherwise_trials, name),
            "40000",
        )
        for name in temperature_otherwise.ours
    }
    holds = reduce(and_, others.values(), under_every_choice(first, *otherwise.values()))
    return if_repeated(holds, temperature), (
        f"On the quadratic: {_named({'temperature': first} | others)}. "
        f"The temperature against one of 1, under other choices: {_named(otherwise)}."
    )


@by_convention("the usual genetic operators, where the slides only name theirs")
def larger_populations_are_better(genetic: Any, genetic_time: Any) -> Finding:
    """Genetic: accuracy and time both grow with the population and with the generations. (From the
    least to the most of each, whatever the other.)"""

    def growth(table: Any) -> list[Any]:
        by_population = column_of(table, "Population 300") / column_of(table, "Population 100")
        return [table.resampled["32"] / table.resampled["2"], by_population]

    finer, slower = [1 / each for each in growth(genetic)], growth(genetic_time)
    least = [estimated(each[each.iloc[0].idxmin()], "{:,.1f}") for each in finer + slower]
    holds = reduce(and_, (supported(each > 1) for each in finer + slower))
    return if_repeated(holds, genetic), (
        f"At the least, the error falls {least[0]} times with the generations and {least[1]} times "
        f"with the population. The measured time grows {least[2]} and {least[3]} times."
    )


def the_best_genetic(genetic: Any, genetic_otherwise: Any) -> Finding:
    """Genetic: the best parameters are a population of 300 and 16 generations. (Best, beaten or
    open, as for annealing.)"""
    errors = genetic.resampled.rename(columns=lambda label: label.removeprefix("Population "))
    trials = pd.DataFrame(
        {cell: (int(cell[0]) + 1) * int(cell[1]) for cell in errors}, index=errors.index
    )
    advised, printed = ("16", "300"), [cell for cell in errors if int(cell[0]) <= 16]
    answers = {
        "up to the slides' 16 generations": _is_best(errors[printed], trials[printed], advised),
        "up to 32": _is_best(errors, trials, advised),
        "against 100 and 32, with rare mutations": _is_best_row(genetic_otherwise, "300, 16"),
    }
    rival = errors["32", "100"] / errors[advised]
    return if_repeated(under_every_choice(*answers.values()), genetic), (
        f"The pair is {_named(answers)}. With our usual mutations, a population of 100 and 32 "
        f"generations give {estimated(rival)} times its error on fewer trials."
    )


@by_convention("the screenshots' box for the quadratic too, since on [−2, 2]² a midpoint is exact")
def wider_boxes_are_quicker(interval: Any, interval_one_eps: Any) -> Finding:
    """Interval: a larger least width takes less work and gives less accuracy. (Over the slides'
    widths neither ever goes the other way, and both differ from end to end.)"""
    answers, texts = [], []
    for name, table in {"By width alone": interval, "With one ε": interval_one_eps}.items():
        errors, boxes = (table.ours.loc[:"0.01", column] for column in ("Error", "Boxes"))
        is_ordered = errors.is_monotonic_decreasing and boxes.is_monotonic_increasing
        answers.append(is_ordered and errors.nunique() > 1 and boxes.nunique() > 1)
        texts.append(
            f"{name}, from 0.05 to 0.01 the boxes go from {boxes.iloc[0]:.0f} to "
            f"{boxes.iloc[-1]:.0f}, and the error from {errors.iloc[0]:.1e} to "
            f"{errors.iloc[-1]:.1e}."
        )
    return under_every_choice(*answers), " ".join(texts)


def the_best_width(interval: Any, interval_one_eps: Any) -> Finding:
    """Interval: the best width is 0.02. (Best, beaten or open, as for annealing, with boxes for
    trials.)"""
    tables = {"by width alone": interval, "with one ε": interval_one_eps}
    answers = {name: _is_best_row(table, "0.02", "Boxes") for name, table in tables.items()}
    least = {name: (t.ours["Error"] * t.ours["Boxes"]).idxmin() for name, t in tables.items()}
    return under_every_choice(*answers.values()), (
        f"It is {_named(answers)}. Error × boxes is least at {listed(least, '{}')}."
    )


@on_stand_ins(_LOST)
def intervals_are_more_accurate(methods: Any) -> Finding:
    """Comparison: the interval method is the most accurate in most cases. (On two of the three
    functions, with the best parameters.)"""
    wins = (_leads(methods) > 1).sum(axis=1)
    best = methods.ours.loc[[*_RANDOM, "Interval"]].idxmin()
    return if_repeated(supported(wins >= 2), methods), f"The most accurate: {listed(best, '{}')}."


@on_stand_ins(_LOST)
def only_intervals_are_sure(methods: Any) -> Finding:
    """Comparison: the interval method always finds the optimum, and the others do not. (It is
    within 0.02, its own ε, on every function, and each of the others misses that in some run.)"""
    worst = methods.most.loc[[*_RANDOM, "Interval"]].max(axis=1)
    # A method that has not missed yet may still do so.
    others_miss = Answer.YES if (worst[_RANDOM] > 0.02).all() else Answer.UNSURE
    return others_miss & (worst["Interval"] <= 0.02), (
        f"The worst run's error: {listed(worst, '{:.2g}')}."
    )


@on_stand_ins(_LOST)
def intervals_are_faster(methods_time: Any) -> Finding:
    """Conclusion: the interval method is much faster than the others. (At least twice as fast as
    each, on every function.)"""
    ratios = _leads(methods_time)
    return if_repeated(supported(ratios >= 2), methods_time), (
        f"The quickest other method's measured time, divided by its: {estimated(ratios, '{:.1f}')}."
    )


def the_test_saves_boxes(tests: Any, tests_on_the_quadratic: Any) -> Finding:
    """Conclusion: without the test of the necessary conditions the accuracy is the same, but there
    are many more boxes. (The error is within a factor of 1.5, and 1.5 times as many boxes are
    examined. The slides name no function, so both that we know must agree.)"""
    functions = {"the quadratic": tests_on_the_quadratic, "the screenshots' function": tests}
    readings = ["No monotonicity test", "Neither of those two"]
    answers, texts = [], []
    for function, table in functions.items():
        ratios = table.ours.loc[readings] / table.ours.loc["All"]
        errors, boxes = ratios["Error"], ratios["Boxes examined"]
        answers += list(errors.between(1 / _ALIKE, _ALIKE) & (boxes >= _ALIKE))
        texts.append(
            f"On {function}, leaving out the monotonicity test multiplies the boxes by "
            f"{boxes.iloc[0]:.2f} and the error by {errors.iloc[0]:.2f}; with the convexity test "
            f"left out too, by {boxes.iloc[1]:.2f} and {errors.iloc[1]:.2f}."
        )
    return under_every_choice(*answers), " ".join(texts)


@ours
def also_at_equal_trials(equal_trials: Any) -> Finding:
    """At equal trials no method is more accurate than the interval method, on the quadratic or on
    either stand-in. (Errors below 1e-12 tie.)"""
    errors = equal_trials.resampled.clip(lower=_NEGLIGIBLE)
    holds = reduce(and_, (supported(errors["Interval"] <= errors[name]) for name in _RANDOM))
    means = equal_trials.ours
    return if_repeated(holds, equal_trials), (
        f"Its error: {listed(means.loc['Interval'], '{:.0e}')}. "
        f"The least of the others: {listed(means.loc[_RANDOM].min(), '{:.0e}')}."
    )


@ours
def the_temperature_matters_least(
    monte_carlo: Any,
    temperature: Any,
    cycles: Any,
    cooling: Any,
    neighbourhood: Any,
    genetic: Any,
    interval: Any,
) -> Finding:
    """The slides' task 3, which they leave unanswered: on the quadratic, the first temperature
    affects the error less than any other parameter. (By the greatest mean error over the least.)"""
    named = {"points": monte_carlo, "temperature": temperature, "cycles": cycles}
    named |= {"cooling": cooling, "neighbourhood": neighbourhood, "width": interval}
    errors = {name: column_of(table, "Error") for name, table in named.items()}
    errors["generations"] = column_of(genetic, "Population 300")
    errors["population"] = genetic.resampled["16"]
    effects = pd.DataFrame({name: e.max(axis=1) / e.min(axis=1) for name, e in errors.items()})
    ranking = effects.iloc[0].sort_values(ascending=False)
    return if_repeated(supported(_over(effects, "temperature") > 1), temperature), (
        f"{listed(ranking, '{:.2g}')}. The order depends on the ranges tried: annealing fails "
        "outright when its moves are too few or too short to cross the box."
    )
