"""The claims and the stated aims of Bezborodov's thesis, and then our own.

The docstring gives the test that stands for a vague word.
"""

from typing import Any

import numpy as np

from globopt.experiments.evidence import (
    Finding,
    by_convention,
    column_of,
    estimated,
    exponent_of,
    if_repeated,
    listed,
    ours,
    supported,
    under_every_choice,
)

_ONE_PASS, _THREE = "One pass over B", "Three, as in Algorithm 1"
_DILATION = "Step 4, the dilation"
_PRODUCTS = ["Step 2, the product with B transposed", "Step 3, the product with B"]
_RANK_ONE = "step 4 as an update of rank one, where the printed product of two matrices costs n³"


def _steps_a_digit(table: Any) -> Any:
    steps = column_of(table, "Central cuts")
    return steps.diff(axis=1).iloc[:, 1:] / np.diff(steps.columns.astype(float))


@by_convention(_RANK_ONE)
def a_step_is_quadratic(step_time: Any) -> Finding:
    """Section 1.2: a step costs O(n²). (The fitted exponent of its time is nearer to 2 than to 1 or
    3. The sizes are our choice, so the small and the large must agree.)"""
    times = column_of(step_time, _THREE)
    whole, small, large = map(exponent_of, (times, times.loc[:, :"500"], times.loc[:, "500":]))
    answers = (supported((exponent - 2).abs() < 0.5) for exponent in (whole, small, large))
    return if_repeated(under_every_choice(*answers), step_time), (
        f"Measured as in Algorithm 1, it is {estimated(whole)} over all sizes, {estimated(small)} "
        f"up to n = 500, and {estimated(large)} from there on. With one pass it is "
        f"{estimated(exponent_of(column_of(step_time, _ONE_PASS)))} over all sizes."
    )


@by_convention(_RANK_ONE)
def the_dilation_costs_most(shares: Any) -> Finding:
    """Section 1.2: step 4 is the costliest. (Of the three operations on B. The thesis names no
    size, so every n must agree.)"""
    products = np.maximum(*(column_of(shares, name) for name in _PRODUCTS))
    ratios = column_of(shares, _DILATION) / products
    holds = under_every_choice(*(supported(ratios[n] > 1) for n in ratios))
    return if_repeated(holds, shares), (
        f"Its measured time, divided by that of the costlier product, by n: {estimated(ratios)}."
    )


def the_volume_shrinks_by_q(guarantees: Any) -> Finding:
    """Section 1.1: each step shrinks the volume by qₙ. (To six digits, at every step checked.)"""
    departure = guarantees.most["Its greatest relative departure from q"].max()
    return departure < 1e-6, f"The greatest relative departure is {departure:.1e}."


def the_lemma(guarantees: Any) -> Finding:
    """Lemma 1.1: every ellipsoid holds the optimum."""
    ratio = guarantees.most["The lemma's ratio"].max()
    return ratio <= 1, f"The optimum is never further out than {ratio:.4f} of the way to the edge."


def convergence_is_geometric(steps_by_digits: Any) -> Finding:
    """Section 1.1: the error falls as a geometric progression. (Each further digit of the gap that
    bounds it takes the same number of steps, within a tenth.)"""
    rates = _steps_a_digit(steps_by_digits)
    holds = supported(rates.max(axis=1) <= 1.1 * rates.min(axis=1))
    return if_repeated(holds, steps_by_digits), (
        f"Steps a digit, up to so many digits: {estimated(rates, '{:.1f}')}."
    )


def the_rate_depends_on_n(steps_by_size: Any, steps_by_digits: Any, guarantees: Any) -> Finding:
    """Section 1.1: the progression's ratio depends on n alone. (A digit takes the steps that qₙ
    predicts, within a tenth at n = 5. So the steps grow as n², within 0.2 in the exponent.)"""
    # A digit is a tenth of the ellipsoid's length along each of its n axes.
    predicted = 5 * np.log(0.1) / np.log(guarantees.ours.loc["5", "q"])
    shares = _steps_a_digit(steps_by_digits) / predicted
    exponent = exponent_of(column_of(steps_by_size, "Central cuts"))
    holds = supported((shares - 1).abs() <= 0.1) & supported((exponent - 2).abs() < 0.2)
    return if_repeated(holds, steps_by_size), (
        f"qₙ predicts {predicted:.1f} steps a digit, and ours are {estimated(shares.mean(axis=1))} "
        f"times that. The exponent is {estimated(exponent)}."
    )


def it_runs_in_parallel(speedup_float: Any, speedup_precise: Any) -> Finding:
    """Aim 1: the costly operations can be shared between workers. (S(2) is above 1.3 at the largest
    n, in both arithmetics. The thesis names no figure.)"""
    in_float, precise = speedup_float.resampled["2"], speedup_precise.resampled["2"]
    holds = supported(in_float.iloc[:, -1] > 1.3) & supported(precise.iloc[:, -1] > 1.3)
    return if_repeated(holds, speedup_float), (
        f"S(2) in float64: {estimated(in_float)}. At 256 bits: {estimated(precise)}."
    )


def precision_is_needed(precision: Any) -> Finding:
    """Introduction: high accuracy needs arbitrary precision. (On an ill-conditioned program float64
    misses its own tolerance of 1e-8, each wider arithmetic does better, and 512 bits give 50
    digits.)"""
    errors = precision.ours["Relative error"]
    holds = errors["53"] > 1e-8 and (errors.diff().iloc[1:] < 0).all() and errors["512"] < 1e-50
    return holds, f"The relative error, by bits: {listed(errors, '{:.1e}')}."


@by_convention("that a dense program with 150 to 300 variables counts as large")
def a_large_program(large: Any) -> Finding:
    """Aim 2: a large program is solved. (To a relative error of 1e-7.)"""
    run = large.ours.iloc[0]
    return run["Solved"] == 1 and run["Relative error"] < 1e-7, (
        f"At n = {run['n']:.0f} it takes {run['Steps']:,.0f} steps and {run['Seconds']:.3g} s, "
        f"to an error of {run['Relative error']:.1e}."
    )


@ours
def highs_is_faster(highs_time: Any, large: Any) -> Finding:
    """The comparison with known methods that the assignment asks for, and the thesis does not make:
    on dense programs HiGHS's simplex method is faster than either kind of cut, and its lead grows
    with n."""
    quicker = np.minimum(*(column_of(highs_time, cuts) for cuts in ("Central cuts", "Deep cuts")))
    leads = quicker / column_of(highs_time, "HiGHS simplex")
    small, larger = leads["Dense, n = 20"], leads["Dense, n = 80"]
    holds = supported(small > 1) & supported(larger > small)
    seconds = large.ours["Seconds"]
    return if_repeated(holds, highs_time), (
        f"The quicker cuts' time, divided by HiGHS's: {estimated(leads, '{:,.1f}')}. "
        f"In one run of the large program it is {seconds.iloc[0] / seconds.iloc[1]:,.0f}, "
        "with central cuts."
    )
