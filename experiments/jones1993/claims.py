"""The claims of Gablonsky's guide. Every count is exact, so none has an interval."""

from typing import Any

from globopt.experiments.evidence import Finding, by_convention, listed, under_every_choice

_WHOLE_ITERATIONS = "the last iteration is counted whole"
_LARGE_GAINS = ["Hartmann 3", "Hartmann 6", "Goldstein–Price", "Six-hump camel", "Shubert"]


def _agreement(table: Any, method: str) -> Finding:
    are_equal = table.ours.loc[method] == table.printed.loc[method]
    return are_equal.all(), f"{are_equal.sum()} of the {len(are_equal)} are equal."


def _savings(table: Any) -> Any:
    return 1 - table.ours.loc["DIRECT-l"] / table.ours.loc["DIRECT"]


@by_convention(_WHOLE_ITERATIONS)
def the_direct_counts(trials: Any) -> Finding:
    """Table 4: the trials of DIRECT. (Each count exactly.)"""
    return _agreement(trials, "DIRECT")


@by_convention(_WHOLE_ITERATIONS)
def the_direct_l_counts(trials: Any) -> Finding:
    """Table 4: the trials of DIRECT-l. (Each count exactly.)"""
    return _agreement(trials, "DIRECT-l")


def direct_l_needs_fewer(trials: Any, first_hit: Any) -> Finding:
    """Section 4.5: DIRECT-l needs fewer trials than DIRECT on every function. (By either count.)"""
    whole, first = _savings(trials), _savings(first_hit)
    return under_every_choice((whole > 0).all(), (first > 0).all()), (
        f"It needs fewer on {(whole > 0).sum()} of {len(whole)} at an iteration's end, and on "
        f"{(first > 0).sum()} at the first hit. Its least saving by either count is "
        f"{min(whole.min(), first.min()):.1%}."
    )


def far_fewer_on_five(trials: Any, first_hit: Any) -> Finding:
    """Section 4.5: it needs significantly fewer on the Hartmann, Goldstein–Price, camel and
    Shubert functions. (It saves a quarter or more on each, by either count.)"""
    whole, first = (_savings(table)[_LARGE_GAINS] for table in (trials, first_hit))
    return under_every_choice((whole >= 0.25).all(), (first >= 0.25).all()), (
        f"It saves {listed(whole, '{:.0%}')}. At the first hit it saves {first.min():.0%} or more."
    )
