"""The claims of Pestova and Korotchenko, on stand-ins for their functions.

The docstring gives the test that stands for a vague word.
"""

from typing import Any

from globopt.experiments.evidence import (
    Finding,
    estimated,
    listed,
    on_stand_ins,
    supported,
    under_every_choice,
)

_WIDE = ["Goldstein–Price", "Rosenbrock", "Six-hump camel"]
_READINGS = ["one queue", "parts from one box", "own queues", "pruning from a fixed iteration"]
_EFFICIENT = (0.7, 0.85)

_on_stand_ins = on_stand_ins("stand-ins for the five functions that the paper does not name")


def _per_worker(table: Any) -> Any:
    parallel = table.ours.drop("1", errors="ignore")
    return parallel.div(parallel.index.astype(int), axis=0)


def _by_reading(shares: list[Any], passes: list[Any]) -> Finding:
    texts = {
        reading: f"{passed.sum().sum()} of {passed.size}, with s(p)/p from "
        f"{share.min(axis=None):.2f} to {share.max(axis=None):.2f}"
        for reading, share, passed in zip(_READINGS, shares, passes, strict=True)
    }
    answer = under_every_choice(*(passed.all(axis=None) for passed in passes))
    return answer, f"Cases that pass: {listed(texts, '{}')}."


@_on_stand_ins
def the_accuracy(errors: Any) -> Finding:
    """Section 4: five functions are solved to an accuracy of 1e-8, on 1 to 4 workers."""
    greatest = errors.most.max(axis=None)
    return greatest < 1e-8, f"The greatest error is {greatest:.2g}."


@_on_stand_ins
def at_least_linear_in_counts(
    iterations: Any, from_one_box: Any, own_queues: Any, early_pruning: Any
) -> Finding:
    """Abstract and conclusion: the speedup is at least linear. (Where trials set the time, that
    needs s(p) ≥ p for each function and p. It is tried under four readings of the scheme.)"""
    shares = [_per_worker(each) for each in (iterations, from_one_box, own_queues, early_pruning)]
    return _by_reading(shares, [share >= 1 for share in shares])


@_on_stand_ins
def at_least_linear_in_time(speedup: Any) -> Finding:
    """The same in time. (S(p) ≥ p for each function and p.)"""
    speedups = speedup.resampled.drop(columns="1", level=0)
    shares = speedups / speedups.columns.get_level_values(0).astype(int)
    return supported(shares >= 1), (
        f"S(p)/p runs from {estimated(shares[shares.iloc[0].idxmin()])} to "
        f"{estimated(shares[shares.iloc[0].idxmax()])}."
    )


@_on_stand_ins
def wide_ranges_gain_more(
    iterations: Any, from_one_box: Any, own_queues: Any, early_pruning: Any
) -> Finding:
    """Section 4: on functions with a wide range of values the speedup is more than linear.
    (s(p) > p for each p, on the three such stand-ins.)"""
    tables = (iterations, from_one_box, own_queues, early_pruning)
    shares = [_per_worker(each)[_WIDE] for each in tables]
    return _by_reading(shares, [share > 1 for share in shares])


@_on_stand_ins
def it_parallelises_well(free_trials: Any, two_workers: Any, dear_trials: Any) -> Finding:
    """Abstract and section 4: the method parallelises efficiently. (On each function two workers
    make trials at 70% of twice the rate of one, or at 85%: each is tried at three costs.)"""
    tables = {"no added cost": free_trials, "30 µs": two_workers, "1 ms": dear_trials}
    shares = {cost: table.resampled["2"] / 2 for cost, table in tables.items()}
    answers = [supported(each >= least) for each in shares.values() for least in _EFFICIENT]
    worst = {c: estimated(each[each.iloc[0].idxmin()], "{:.1%}") for c, each in shares.items()}
    return under_every_choice(*answers), f"The least share: {listed(worst, '{}')}."
