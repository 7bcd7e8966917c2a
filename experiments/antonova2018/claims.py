"""The claims of Antonova's report. The docstring gives the test that stands for a vague word."""

import runpy
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from globopt.experiments.evidence import (
    Answer,
    Finding,
    by_convention,
    estimated,
    listed,
    ours,
    supported,
    under_every_choice,
)

_TOLERANCE = 0.001
_SIGNIFICANT = 1.5
_NARROW, _WIDE = ["Test 1", "Test 5"], ["Test 6", "Test 10"]
_PARALLEL = ["OpenMP 2", "OpenMP 4", "TBB 2", "TBB 4"]
# Of four strips, counted from 0. Test 10's minimum is on the border between two.
_WITH_THE_MINIMUM = {"Test 1": [1], "Test 5": [1], "Test 6": [2], "Test 10": [1, 2]}

_CUTS_Y = "y is cut to the strip too, as in her code"


@cache
def _her_program() -> dict[str, Any]:
    """Its `trials` and `characteristics` in the busiest strip, laid out as the timing table."""
    counts_by_strip = runpy.run_path(str(Path(__file__).with_name("program.py")))["counts_by_strip"]

    def busiest(test: str, version: str) -> Any:
        strips = 1 if version == "Sequential" else int(version[-1])
        by_strip = counts_by_strip(int(test.split()[1]), strips, truncate=version.startswith("TBB"))
        return max(by_strip, key=lambda counts: counts.characteristics)

    versions, tests = ["Sequential", *_PARALLEL], _NARROW + _WIDE
    counts = np.array([[busiest(test, version) for test in tests] for version in versions])
    return {
        name: pd.DataFrame(counts[..., place], versions, tests)
        for place, name in enumerate(["trials", "characteristics"])
    }


def _gains(counts: Any) -> Any:
    return counts.loc["Sequential"] / counts.drop("Sequential")


def _ranges(figures: Any) -> str:
    return listed({test: f"{f.min():.2f} to {f.max():.2f}" for test, f in figures.items()}, "{}")


def _checked(errors: Any) -> tuple[bool, str]:
    failed = errors[errors >= _TOLERANCE].rename("test {}".format)
    if len(failed):
        return False, f"{10 - len(failed)} pass. The others' errors: {listed(failed, '{:.2g}')}."
    return True, f"All pass. The greatest error is {errors.max():.2g}."


def the_scheme_passes(checker: Any, other_settings: Any) -> Finding:
    """The scheme finds the global minimum. (All ten tests pass the checker, against the true
    minima.)"""
    passes, errors = _checked(checker.ours["As published"])
    others = (other_settings.ours < _TOLERANCE).all(axis=1)
    return under_every_choice(passes, *others), (
        f"{errors} Tests 8 and 9 pass together under {others.sum()} of {len(others)} choices of r "
        "and ε."
    )


@by_convention(_CUTS_Y)
def strips_are_faster(two_workers: Any) -> Finding:
    """The timing table: on tests 6 and 10, two threads are faster than one. (S(2) > 1 in both
    versions, measured on the text's search and counted on her program's. With only x cut no work is
    saved, so a measured gain that does not pass that row's may be the machine's drift.)"""
    speedups = two_workers.resampled
    coded = pd.concat([speedups[version][_WIDE] for version in ("OpenMP 2", "TBB 2")], axis=1)
    is_beyond_drift = supported(coded > speedups["Only x cut"][coded.columns]) | Answer.UNSURE
    hers = _gains(_her_program()["trials"]).loc[["OpenMP 2", "TBB 2"], _WIDE]
    measured = (f"{row}: {estimated(speedups[row][_WIDE])}." for row in two_workers.ours.index)
    return under_every_choice(supported(coded > 1) & is_beyond_drift, (hers > 1).all(axis=None)), (
        f"{' '.join(measured)} In trials, her program gains {listed(hers.min())}."
    )


@by_convention(_CUTS_Y)
def short_tests_are_slower(busiest_as_coded: Any, busiest_at_finer_eps: Any) -> Finding:
    """The timing table: on tests 1 and 5, every parallel version is slower than the sequential one.
    (Its busiest worker makes more trials, under either ε of her code.)"""
    coarse = 1 / _gains(busiest_as_coded.ours).loc[_PARALLEL, _NARROW]
    fine = 1 / _gains(busiest_at_finer_eps.ours)[_NARROW]
    return under_every_choice(*((ratios > 1).all(axis=None) for ratios in (coarse, fine))), (
        f"Its trials over the sequential ones: {_ranges(coarse)}. "
        f"With ε = 0.0001: {_ranges(fine)}. The printed times rise further, by 6 to 39 times: "
        "our claim on her program tests their size."
    )


@by_convention(_CUTS_Y)
def the_speedup_is_significant(busiest_as_coded: Any, busiest_worker: Any) -> Finding:
    """Conclusion: strips speed the search up significantly. (On tests 6 and 10, the only ones where
    her times fall, the busiest worker has 1.5 times less work or better, in every version.
    The text's search and our reading of her program must agree.)"""
    trials, characteristics = (_gains(counts)[_WIDE] for counts in _her_program().values())
    coded = _gains(busiest_as_coded.ours).loc[_PARALLEL, _WIDE]
    answers = (each.min(axis=None) >= _SIGNIFICANT for each in (trials, characteristics, coded))
    return under_every_choice(*answers), (
        f"Her program gains {_ranges(trials)} in trials, and {_ranges(characteristics)} in "
        "characteristics. The text's search with y cut too gains "
        f"{_ranges(coded)}, and with only x cut "
        f"{_ranges(_gains(busiest_worker.ours)[_WIDE])}."
    )


def narrow_strips_take_fewer_trials(strips: Any, strips_as_coded: Any) -> Finding:
    """Conclusion: the narrower a strip, the fewer iterations it needs. (On each test the mean per
    strip never rises from 1 to 2 and 4 strips, and ends lower.)"""

    def falls(table: Any) -> Any:
        means = table.strips.loc[["Sequential", "OpenMP 2", "OpenMP 4"]].map(np.mean)
        return (means.diff().iloc[1:] <= 0).all() & (means.iloc[-1] < means.iloc[0])

    described, coded = falls(strips), falls(strips_as_coded)
    return under_every_choice(described.all(), coded.all()), (
        f"With only x cut, as in her text, so it is on {described.sum()} of the 4 tests. With y "
        f"cut too, as in her code, on {coded.sum()}."
    )


def empty_strips_take_longest(strips: Any, strips_as_coded: Any) -> Finding:
    """Conclusion: strips without the minimum need many iterations, which limits the speedup. (Of
    four strips, one without it makes the most trials, on each test.)"""

    def ratios(table: Any) -> Any:
        found = {}
        for test, trials in table.strips.loc["OpenMP 4"].items():
            holding = _WITH_THE_MINIMUM[test]
            others = [count for place, count in enumerate(trials) if place not in holding]
            found[test] = max(others) / max(trials[place] for place in holding)
        return pd.Series(found)

    described, coded = ratios(strips), ratios(strips_as_coded)
    return under_every_choice((described > 1).all(), (coded > 1).all()), (
        "The busiest strip without the minimum's x over the one with it. With y cut too: "
        f"{listed(coded, '{:.2g}')}. With only x cut: {listed(described, '{:.2g}')}."
    )


@ours
def refinement_mends_it(checker: Any) -> Finding:
    """With local refinement all ten tests pass."""
    return _checked(checker.ours["With refinement"])


@ours
def cutting_y_can_miss_the_minimum(parallel_errors: Any) -> Finding:
    """Cutting y too can miss the minimum. (Each parallel version fails a test that the sequential
    one passes.)"""
    errors = parallel_errors.ours.rename("test {}".format)
    errors = errors[errors["Sequential"] < _TOLERANCE].drop(columns="Sequential")
    missed = {version: each[each >= _TOLERANCE] for version, each in errors.items()}
    return all(map(len, missed.values())), " ".join(
        f"{version} misses by {listed(each, '{:.3g}') or 'nothing'}."
        for version, each in missed.items()
    )


@ours
def the_described_scheme_gains_nothing(busiest_worker: Any) -> Finding:
    """With only x cut, as in her text, strips gain nothing on tests 6 and 10. (No version's busiest
    worker makes fewer trials than the sequential scheme.)"""
    gains = _gains(busiest_worker.ours)[_WIDE]
    return (gains <= 1).all(axis=None), f"Sequential trials over its trials: {_ranges(gains)}."


@ours
def her_program_gives_her_times(times: Any) -> Finding:
    """The work in her program explains her times. (A cost per trial and one per characteristic,
    fitted to her four sequential times, model the quicker of her two versions within 15% on each
    test, with 2 threads and with 4. Our reading of her program is the best fit of four, so this is
    no independent test.)"""
    trials, characteristics = _her_program().values()
    printed = times.printed
    # Each row is divided by its time, so that the short tests weigh as much as the long.
    shares = [(counts / printed).loc["Sequential"] for counts in (trials, characteristics)]
    costs = np.linalg.lstsq(np.column_stack(shares), np.ones(4), rcond=None)[0]
    ratios = (printed / (costs[0] * trials + costs[1] * characteristics)).loc[_PARALLEL]
    is_close = (ratios - 1).abs() <= 0.15
    pairs = [[f"OpenMP {threads}", f"TBB {threads}"] for threads in (2, 4)]
    quicker = [is_close.loc[printed.loc[pair, t].idxmin(), t] for pair in pairs for t in printed]
    return all(quicker), (
        f"So it is in {sum(quicker)} of {len(quicker)} cases, at {costs[0] * 1e6:.1f} µs and "
        f"{costs[1] * 1e9:.0f} ns. Printed over modelled, on tests 1, 5, 6 and 10: "
        + listed(
            {row: " ".join(map("{:.2f}".format, each)) for row, each in ratios.T.items()}, "{}"
        )
        + "."
    )
