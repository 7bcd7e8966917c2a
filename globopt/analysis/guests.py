"""Runs that were made elsewhere, by the reference or by another tool, as guests in a comparison.

A guest joins a group on the group's terms. Its counts are compared, and its times never.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from globopt.analysis.refitting import at_value_target
from globopt.analysis.terms import Terms, as_typed
from globopt.store.later_options import with_later_defaults

REFERENCE, IMPORTED = "reference", "imported"
_MOST_OPTIONS_IN_A_NAME = 2


@dataclass(frozen=True, eq=False)
class Guest:
    """One run."""

    kind: str
    run: Any
    """Its first row, with all the columns."""
    terms: Terms
    options: dict[str, Any]
    results: pd.DataFrame

    @property
    def source(self) -> str | None:
        """The data set, if it was imported."""
        return self.run.imported_from if isinstance(self.run.imported_from, str) else None

    @property
    def preference(self) -> tuple[int, ...]:
        """Of a solver's reference runs that fit a group, only those with the least join it."""
        return getattr(self.run, "preference", ())

    def fits(self, terms: Terms) -> bool:
        is_decided_by_time = self.run.width > 1 and self.options.get("asynchronous")
        has_its_clock = self.run.backend == "virtual" and self.terms.clock == terms.clock
        return terms.admit(self.terms) and (has_its_clock or not is_decided_by_time)

    def answers(self, terms: Terms, instances: set[int] | None) -> pd.DataFrame | None:
        """Its results on these problems at this target. None if its histories do not tell."""
        results = self.results
        if instances is not None:
            results = results[results.instance.isin(instances)]
        if terms.accuracy in (None, self.terms.accuracy) or results.empty:
            return results
        assert terms.accuracy is not None
        # Other tools store the gap to the minimum. In a tree, the others go on after a hit.
        lacks_minima = self.source and terms.accuracy[1] and not results.minimum.all()
        is_a_tree = self.run.width > self.run.p or isinstance(self.run.strip_trials, list)
        if lacks_minima or (is_a_tree and self.run.width > 1):
            return None
        return at_value_target(results, *terms.accuracy)


@dataclass(frozen=True, eq=False)
class Entry:
    """A guest variant: the runs of one solver with the same options, one for each seed."""

    guest: Guest
    results: pd.DataFrame

    @property
    def problems(self) -> set[tuple[int, int]]:
        return set(zip(self.results.seed, self.results.instance, strict=True))

    def budget_on(self, results: pd.DataFrame) -> float:
        """An imported run states none, so only a problem that it left unsolved shows one."""
        return math.inf if self.guest.source and results.solved.all() else results.budget.min()


def guests_in(done: pd.DataFrame, kind: str, columns: Sequence[str]) -> list[Guest]:
    if done.empty:
        return []
    results = done[list(columns)].assign(own_seconds=math.nan, is_guest=True)
    by_run = results.groupby("run")
    return [
        Guest(kind, run, Terms.of(run), _options(run.settings), by_run.get_group(run.run))
        for run in done.drop_duplicates("run").itertuples()
        if run.target != "none"
    ]


def entries_for(
    guests: Sequence[Guest], terms: Terms, problems: set[tuple[int, int]] | None, budget: float
) -> tuple[list[Entry], list[Guest]]:
    """The variants that can join on these seeds and problems, or on any if None.

    And a run of each solver that cannot only because its histories do not tell.
    """
    variants: dict[tuple[Any, ...], list[Guest]] = defaultdict(list)
    for guest in sorted(guests, key=lambda guest: guest.preference):
        if guest.fits(terms):
            options = json.dumps(guest.options, sort_keys=True)
            variants[guest.kind, guest.run.solver, options].append(guest)
    entries: list[Entry] = []
    preferred: dict[tuple[Any, ...], tuple[int, ...]] = {}
    untold: dict[tuple[Any, ...], Guest] = {}
    for key, runs in variants.items():
        solver, first = key[:2], runs[0]
        if preferred.get(solver, first.preference) < first.preference:
            continue
        answers = list(_for_each_seed(runs, terms, problems, budget))
        if found := [each for each in answers if each is not None and len(each.results)]:
            preferred[solver] = first.preference
            entries.append(Entry(found[0].guest, pd.concat(each.results for each in found)))
        elif any(each is None for each in answers):
            untold.setdefault(solver, first)
    return entries, [guest for solver, guest in untold.items() if solver not in preferred]


def names_of(guests: Sequence[Guest]) -> list[str]:
    """With the options that are not the defaults, and those that tell two of a solver apart."""
    names = []
    for guest in guests:
        same = [g for g in guests if (g.kind, g.run.solver) == (guest.kind, guest.run.solver)]
        varied = [k for k, v in guest.options.items() if any(g.options.get(k) != v for g in same)]
        changed = getattr(guest.run, "changed_options", ())
        is_brief = len(changed) <= _MOST_OPTIONS_IN_A_NAME
        named = {
            k: v for k, v in guest.options.items() if k in varied or (is_brief and k in changed)
        }
        words = [guest.run.solver, "" if is_brief else f"with {len(changed)} options set"]
        words.append(as_typed(named))
        # An imported solver's name begins with its format, which marks it enough.
        names.append(" ".join(filter(None, [*words, f"({REFERENCE})" * (guest.kind == REFERENCE)])))
    return names


def _for_each_seed(
    runs: list[Guest], terms: Terms, problems: set[tuple[int, int]] | None, budget: float
) -> Iterator[Entry | None]:
    """Of the run with the most problems, then with the nearest budget that is large enough."""
    theirs = sorted({guest.run.seed for guest in runs})
    ours = theirs if problems is None else sorted({seed for seed, _ in problems})
    # Another tool's seeds only number its repeats.
    pairs = zip(theirs, ours, strict=False) if runs[0].source else zip(ours, ours, strict=True)
    runs = sorted(runs, key=lambda guest: guest.run.last_used, reverse=True)
    runs.sort(key=lambda g: (-min(g.run.budget, budget), g.run.budget))
    for their_seed, seed in pairs:
        instances = None if problems is None else {k for each, k in problems if each == seed}
        answers = [(g, g.answers(terms, instances)) for g in runs if g.run.seed == their_seed]
        if told := [Entry(g, each.assign(seed=seed)) for g, each in answers if each is not None]:
            yield max(told, key=lambda entry: len(entry.results))
        elif answers:
            yield None


def _options(settings: str) -> dict[str, Any]:
    whole = with_later_defaults(json.loads(settings))
    return {k.removeprefix("solver."): v for k, v in whole.items() if k.startswith("solver.")}
