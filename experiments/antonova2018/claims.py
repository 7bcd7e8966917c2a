"""The claims of Antonova's report. The docstring gives the test that stands for a vague word."""

from typing import Any

from globopt.works.evidence import Finding, listed

_TOLERANCE = 0.001
_NARROW, _WIDE = ["Test 1", "Test 5"], ["Test 6", "Test 10"]
# Of four strips, counted from 0. Test 10's minimum is on the border between two.
_WITH_THE_MINIMUM = {"Test 1": [1], "Test 5": [1], "Test 6": [2], "Test 10": [1, 2]}


def _checked(errors: Any) -> Finding:
    failed = errors[errors >= _TOLERANCE].rename("test {}".format)
    if len(failed):
        return False, f"{10 - len(failed)} pass. The others' errors: {listed(failed, '{:.2g}')}."
    return True, f"All pass. The greatest error is {errors.max():.2g}."


def the_scheme_passes(checker: Any) -> Finding:
    """The scheme finds the global minimum. (All ten tests pass the checker.)"""
    return _checked(checker.ours["As published"])


def refinement_mends_it(checker: Any) -> Finding:
    """Ours, not the report's: with local refinement all ten tests pass."""
    return _checked(checker.ours["With refinement"])


def strips_are_faster(two_workers: Any) -> Finding:
    """Conclusion: strips speed the search up significantly. (On two workers, the interval of S is
    above 1 on tests 6 and 10, where the printed times fall.)"""
    return (two_workers.low[_WIDE] > 1).all(axis=None), (
        f"Static: {listed(two_workers.ours.loc['OpenMP 2', _WIDE])}. "
        f"Dynamic: {listed(two_workers.ours.loc['TBB 2', _WIDE])}."
    )


def four_workers_are_faster(busiest_worker: Any) -> Finding:
    """The same on four workers, in counts that hold for any machine. (On tests 6 and 10 the busiest
    worker makes fewer trials than the sequential scheme.)"""
    ratios = busiest_worker.ours.loc["Sequential", _WIDE] / busiest_worker.ours[_WIDE]
    return (ratios.loc[["OpenMP 4", "TBB 4"]] > 1).all(axis=None), (
        f"Sequential trials over its trials. Static: {listed(ratios.loc['OpenMP 4'])}. "
        f"Dynamic: {listed(ratios.loc['TBB 4'])}."
    )


def short_tests_are_slower(busiest_worker: Any) -> Finding:
    """The timing table: on tests 1 and 5, every parallel version is slower than the sequential one,
    by 6 to 39 times. (Its busiest worker makes more trials.)"""
    trials = busiest_worker.ours[_NARROW]
    ratios = trials.drop("Sequential") / trials.loc["Sequential"]
    return (ratios > 1).all(axis=None), (
        f"It does in {(ratios > 1).sum().sum()} of {ratios.size} cases. "
        f"At most, its trials over the sequential ones are {listed(ratios.max())}."
    )


def narrow_strips_take_fewer_trials(strips: Any) -> Finding:
    """Conclusion: the narrower a strip, the fewer iterations it needs. (On each test the mean per
    strip never rises from 1 to 2, 4, 8 and 16 strips, and ends lower.)"""
    means = strips.strips.map(lambda trials: sum(trials) / len(trials))
    falls = (means.diff().iloc[1:] <= 0).all() & (means.iloc[-1] < means.iloc[0])
    return falls.all(), (
        f"So it is on {falls.sum()} of the 4 tests. "
        f"The mean of 16 strips over the trials of one: {listed(means.iloc[-1] / means.iloc[0])}."
    )


def empty_strips_take_longest(strips: Any) -> Finding:
    """Conclusion: strips without the minimum need many iterations, which limits the speedup. (Of
    four strips, one without it makes the most trials, on each test.)"""
    ratios = {}
    for test, trials in strips.strips.loc["OpenMP 4"].items():
        holding = _WITH_THE_MINIMUM[test]
        others = [count for place, count in enumerate(trials) if place not in holding]
        ratios[test] = max(others) / max(trials[place] for place in holding)
    return min(ratios.values()) > 1, (
        f"The busiest strip without the minimum over the one with it: {listed(ratios)}."
    )
