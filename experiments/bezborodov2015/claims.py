"""The claims and the stated aims of Bezborodov's thesis.

The docstring gives the test that stands for a vague word.
"""

from typing import Any

import numpy as np

from globopt.works.evidence import Finding, listed

_ONE_PASS, _THREE = "One pass over B", "Three, as in Algorithm 1"
_DILATION = "Step 4, the dilation"
_ON_B = ["Step 2, the product with B transposed", "Step 3, the product with B", _DILATION]


def _exponent(column: Any) -> float:
    """Of the power law in the rows' labels that fits best."""
    return float(np.polyfit(np.log(column.index.astype(float)), np.log(column), 1)[0])


def a_step_is_quadratic(step_time: Any) -> Finding:
    """Section 1.2: a step costs Θ(n²). (The fitted exponent is nearer to 2 than to 1 or 3.)"""
    times = step_time.ours
    exponent = _exponent(times[_THREE])
    return abs(exponent - 2) < 0.5, (
        f"It is {exponent:.2f} as in Algorithm 1, and {_exponent(times[_ONE_PASS]):.2f} with one "
        f"pass. Up to n = 500, where the matrices fit the processor's caches, it is "
        f"{_exponent(times[_THREE][:3]):.2f}."
    )


def the_dilation_costs_most(shares: Any) -> Finding:
    """Section 1.2: step 4 is the costliest. (Of the three operations on B, at n = 2,000.)"""
    last = shares.ours.iloc[-1]
    by_step = last.rename(lambda name: name.partition(",")[0].lower())
    return last[_ON_B].idxmax() == _DILATION, f"{listed(by_step, '{:.0%}')}."


def the_volume_shrinks_by_q(guarantees: Any) -> Finding:
    """Section 1.1: each step shrinks the volume by qₙ. (To six digits, at every step checked.)"""
    departure = guarantees.most["Its greatest relative departure from q"].max()
    return departure < 1e-6, f"The greatest relative departure is {departure:.1e}."


def the_lemma(guarantees: Any) -> Finding:
    """Lemma 1.1: every ellipsoid holds the optimum."""
    ratio = guarantees.most["The lemma's ratio"].max()
    return ratio <= 1, f"The optimum is never further out than {ratio:.4f} of the way to the edge."


def convergence_is_geometric(steps_by_digits: Any) -> Finding:
    """Section 1.1: the error falls as a geometric progression. (Each further digit takes the same
    number of steps, within a fifth.)"""
    steps = steps_by_digits.ours["Central cuts"]
    rates = (steps.diff() / steps.index.astype(float).diff()).dropna()
    return rates.max() <= 1.2 * rates.min(), (
        f"Steps a digit, up to so many digits: {listed(rates, '{:.0f}')}. "
        f"The volume alone predicts 2n²·ln 10 = {50 * np.log(10):.0f}."
    )


def the_rate_depends_on_n(steps_by_size: Any) -> Finding:
    """Section 1.1: the progression's ratio depends on n alone, so the steps grow as n². (The
    exponent is within 0.2 of 2.)"""
    steps = steps_by_size.ours
    exponent, saving = (
        _exponent(steps["Central cuts"]),
        1 - steps["Deep cuts"] / steps["Central cuts"],
    )
    return abs(exponent - 2) < 0.2, (
        f"It is {exponent:.2f}. Deep cuts save {saving.min():.0%} to {saving.max():.0%}."
    )


def it_runs_in_parallel(speedup_float: Any, speedup_precise: Any) -> Finding:
    """Aim 1: the costly operations can be shared between workers. (S(2) is above 1.3 at the largest
    n, in both arithmetics.)"""
    in_float, precise = speedup_float.ours.loc["2"], speedup_precise.ours.loc["2"]
    holds = min(in_float.iloc[-1], precise.iloc[-1]) > 1.3
    return holds, f"In float64: {listed(in_float)}. At 256 bits: {listed(precise)}."


def precision_is_needed(precision: Any) -> Finding:
    """Introduction: high accuracy needs arbitrary precision. (float64 misses its own tolerance of
    1e-8, and 512 bits give 50 digits.)"""
    errors = precision.ours["Relative error"]
    return errors["53"] > 1e-8 and errors["512"] < 1e-50, (
        f"The relative error is {errors['53']:.1e} in float64, and {errors['512']:.1e} at 512 bits."
    )


def a_large_program(large: Any) -> Finding:
    """Aim 2: a large program is solved. (To a relative error of 1e-7.)"""
    ours = large.ours.iloc[0]
    return ours["Solved"] == 1 and ours["Relative error"] < 1e-7, (
        f"At n = {ours['n']:.0f} it takes {ours['Steps']:,.0f} steps and {ours['Seconds']:.3g} s, "
        f"to an error of {ours['Relative error']:.1e}."
    )


def it_suits_large_programs(large: Any, highs_time: Any) -> Finding:
    """Abstract: the method is suited to large problems. (It is within 10 times of a known method,
    the comparison that the assignment asks for.)"""
    ratio = large.ours["Seconds"].iloc[0] / large.ours["Seconds"].iloc[1]
    small = highs_time.ours["Central cuts"] / highs_time.ours["HiGHS simplex"]
    return ratio <= 10, (
        f"On the large program HiGHS is {ratio:,.0f} times faster. "
        f"On the small ones our time over its: {listed(small, '{:,.1f}')}."
    )
