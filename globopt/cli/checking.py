"""The `check` command: the counts of some runs against those of a reference folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from globopt.cli import terminal
from globopt.cli.reporting import stored_results
from globopt.errors import InputError
from globopt.store.folder import ResultsFolder
from globopt.store.records import Manifest

_MOST_DIFFERENCES_TO_SHOW = 10


def reference_at(path: Path, results: ResultsFolder) -> ResultsFolder:
    reference = ResultsFolder(path.expanduser(), terminal.notify)
    if reference.path.resolve() == results.path.resolve():
        raise InputError(f"{path} would be checked against itself: set another results_dir.")
    if next(reference.shards(), None) is None:
        raise InputError(
            f"No runs are stored in {path}. Run check in a clone of globopt, "
            "or name a results folder with --against."
        )
    return reference


def check(results: ResultsFolder, manifests: Sequence[Manifest], reference: ResultsFolder) -> bool:
    """Returns whether all the runs are there, and all that can be compared agrees."""
    from globopt.analysis.agreement import changes_of_revision, paired_counts
    from globopt.store.frame import finished

    wanted = (pair for each in manifests for pair in results.resolved(each).counts.items())
    counts = dict(sorted(wanted))  # where two share a run, the greater count stands
    fresh = finished(stored_results(results, counts))
    theirs = finished(stored_results(reference, None))
    if missing := sum(counts.values()) - len(fresh):
        terminal.say(f"Results still missing or failed: {missing:,}.")
    if fresh.empty or theirs.empty or (pairs := paired_counts(fresh, theirs)).empty:
        raise InputError(f"None of these searches is in {reference.path}, so nothing was checked.")

    differing = pairs[~pairs.agrees]
    for pair in differing.head(_MOST_DIFFERENCES_TO_SHOW).itertuples():
        terminal.say(
            f"{pair.solver}, {pair.title}, p = {pair.p}, problem {pair.instance}: "
            f"{_counts(pair, '')}, against {_counts(pair, 'reference_')}."
        )
    terminal.say(f"{pairs.agrees.sum():,} of {len(pairs):,} results agree with {reference.path}.")
    if others := len(fresh) - len(pairs):
        terminal.say(f"Not compared, since it lacks them or real time decides them: {others:,}.")
    if not differing.empty:
        solvers = differing.solver.value_counts().items()
        terminal.say(f"Differences by solver: {', '.join(f'{k} {n:,}' for k, n in solvers)}.")
        for change in changes_of_revision(differing):
            terminal.say(f"Since the reference was made, {change}.")
        # Virtual machines give many CPUs one name, so equal names prove nothing.
        terminal.say(
            "Another CPU's rounding can change the path of hybrid, ellipsoid, a peer, "
            "or any solver on a function from a library."
        )
    return differing.empty and not missing


def _counts(pair: Any, prefix: str) -> str:
    trials, iterations = getattr(pair, f"{prefix}trials"), getattr(pair, f"{prefix}iterations")
    unsolved = "" if getattr(pair, f"{prefix}solved") else " (unsolved)"
    return f"{trials:,} trials in {iterations:,} iterations{unsolved}"
