"""The claims of Pestova and Korotchenko, on stand-ins for their functions.

The docstring gives the test that stands for a vague word.
"""

from typing import Any

from globopt.works.evidence import Finding, listed

_WIDE = ["Goldstein–Price", "Rosenbrock", "Six-hump camel"]


def _per_worker(table: Any) -> Any:
    parallel = table.ours.drop("1")
    return parallel.div(parallel.index.astype(int), axis=0)


def the_accuracy(errors: Any) -> Finding:
    """Section 4: five functions are solved to an accuracy of 1e-8, on 1 to 4 workers."""
    greatest = errors.most.max(axis=None)
    return greatest < 1e-8, f"The greatest error is {greatest:.2g}."


def at_least_linear_in_counts(iterations: Any, fewer_trials: Any) -> Finding:
    """Abstract and conclusion: the speedup is at least linear. (On any machine that needs s(p) ≥ p,
    for each function and p.)"""
    shares, savings = _per_worker(iterations), fewer_trials.ours.drop("1")
    busy = shares / savings
    return (shares >= 1).all(axis=None), (
        f"s(p) ≥ p in {(shares >= 1).sum().sum()} of {shares.size} cases, and s(p)/p runs from "
        f"{shares.min(axis=None):.2f} to {shares.max(axis=None):.2f}. Fewer or more trials give a "
        f"factor of {savings.min(axis=None):.2f} to {savings.max(axis=None):.2f}. The workers have "
        f"a trial to make in {busy.min(axis=None):.1%} of their turns or more."
    )


def at_least_linear_in_time(speedup: Any, parallelism: Any) -> Finding:
    """The same in time. (S(p) ≥ p for each function and p.)"""
    shares, real = _per_worker(speedup), _per_worker(parallelism)
    return (shares >= 1).all(axis=None), (
        f"S(p) ≥ p in {(shares >= 1).sum().sum()} of {shares.size} cases. Parallelism alone gives "
        f"{real.min(axis=None):.2f} to {real.max(axis=None):.2f} of p."
    )


def wide_ranges_gain_more(iterations: Any) -> Finding:
    """Section 4: on functions with a wide range of values the speedup is more than linear.
    (s(p) > p for each p, on the three such stand-ins.)"""
    least = _per_worker(iterations)[_WIDE].min()
    return (least > 1).all(), f"The least s(p)/p: {listed(least)}."


def it_parallelises_well(two_workers: Any) -> Finding:
    """Abstract and section 4: the method parallelises efficiently. (Two workers make trials at 85%
    of twice the rate of one, or more.)"""
    shares = two_workers.ours.loc["2"] / 2
    least = shares.idxmin()
    low, high = (ends.loc["2", least] / 2 for ends in (two_workers.low, two_workers.high))
    margin = f" The interval of the least is {low:.1%} to {high:.1%}." if low < high else ""
    noise = " The excess over 100% is noise." if (shares > 1).any() else ""
    return (shares >= 0.85).all(), f"{listed(shares, '{:.1%}')}.{margin}{noise}"
