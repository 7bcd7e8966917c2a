"""A group with its guests, on common problems and within a common budget, and what that took."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median_high

import pandas as pd

from globopt.analysis.guests import REFERENCE, Entry, Guest, entries_for, names_of
from globopt.analysis.refitting import within_budget
from globopt.analysis.terms import Terms

Problems = set[tuple[int, int]]
"""Seeds and instances."""

_MOST_TO_NAME = 8
_ENOUGH_PROBLEMS = 120  # BBOB's first five instances, which are all that its years have in common


@dataclass(frozen=True)
class Hosted:
    group: str
    results: pd.DataFrame
    """The group's own and its guests'. Empty if no guest has joined."""
    guests: dict[str, Guest]
    """By their variant."""
    notes: list[str]
    cuts_its_own: bool = False
    """Whether the group's own runs have lost problems or budget for the guests' sake."""


def hosted(group: str, own: pd.DataFrame | None, terms: Terms, guests: Sequence[Guest]) -> Hosted:
    """`own` has every variant on the same problems. Without it the guests meet each other."""
    problems = None if own is None else set(zip(own.seed, own.instance, strict=True))
    budget = math.inf if own is None else int(own.budget.min())
    found, untold = entries_for(guests, terms, problems, budget)
    entries = dict(zip(names_of([each.guest for each in found]), found, strict=True))
    notes = []
    if untold:
        notes.append(
            "Left out, since they have another value target and no history that answers this one: "
            f"{listed(names_of(untold))}."
        )
    if not entries:
        return Hosted(group, pd.DataFrame(), {}, notes)
    for name, small in _far_short_of(budget, entries).items():
        notes.append(f"Left out for its small budget: {name}. To meet it, set budget={small}.")
        del entries[name]
    common, left_out = _common_problems(entries)
    if left_out:
        notes.append(f"Left out, since they have too few of the problems: {listed(left_out)}.")
        entries = {name: entry for name, entry in entries.items() if name not in left_out}
    if problems and common != problems:
        notes.append(_on_fewer_problems(common, problems))
    parts = {name: _on(entry.results, common) for name, entry in entries.items()}
    budgets = {name: entries[name].budget_on(part) for name, part in parts.items()}
    frames = [part.assign(variant=name) for name, part in parts.items()]
    if own is not None:
        frames.insert(0, _on(own, common))
        budgets = dict.fromkeys(own.variant, budget) | budgets
    results = pd.concat(frames, ignore_index=True)
    least = float(min(budgets.values()))
    if least < max(budgets.values()):
        notes.append(
            _on_the_budget(budgets, int(least), is_own_cut=own is not None and least < budget)
        )
    results = within_budget(results, int(least if least < math.inf else results.budget.max()))
    joined = {name: entry.guest for name, entry in entries.items()}
    notes += _caveats(joined, terms)
    cuts_its_own = own is not None and (common != problems or bool((own.trials > least).any()))
    return Hosted(group, results.assign(group=group), joined, notes, cuts_its_own)


def listed(names: Iterable[str], between: str = ", ") -> str:
    names = list(names)
    more = len(names) - _MOST_TO_NAME
    return between.join(names[:_MOST_TO_NAME]) + f" and {more} more" * (more > 0)


def _far_short_of(budget: float, entries: dict[str, Entry]) -> dict[str, int]:
    """The user did not choose the shipped runs, so one slow solver's budget is not to bind all."""
    shipped = {name: e.guest.run.budget for name, e in entries.items() if e.guest.preference}
    usual = min(budget, median_high(shipped.values())) if shipped else 0
    return {name: own for name, own in shipped.items() if own < usual}


def _common_problems(entries: dict[str, Entry]) -> tuple[Problems, list[str]]:
    """Guests may halve the problems that the fullest of them offers, or leave enough of them."""
    offers = {name: entry.problems for name, entry in entries.items()}
    names = sorted(offers, key=lambda name: -len(offers[name]))
    common, left_out = offers[names[0]], []
    for name in names[1:]:
        if len(common & offers[name]) >= min(len(offers[names[0]]) / 2, _ENOUGH_PROBLEMS):
            common = common & offers[name]
        else:
            left_out.append(name)
    return common, left_out


def _on(results: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    return results[[pair in problems for pair in zip(results.seed, results.instance, strict=True)]]


def _on_fewer_problems(common: Problems, own: Problems) -> str:
    (seeds, instances), (all_seeds, all_instances) = (
        map(set, zip(*each, strict=True)) for each in (common, own)
    )
    parts = [f"{len(instances):,} of the {len(all_instances):,} problems"]
    if seeds != all_seeds:
        parts.append(f"seed={','.join(map(str, sorted(seeds)))}")
    return f"The comparison keeps to what every solver has: {' with '.join(parts)}."


def _on_the_budget(budgets: dict[str, float], least: int, *, is_own_cut: bool) -> str:
    setters = [name for name, budget in budgets.items() if budget == least]
    whose = f", that of {listed(setters)}" if len(setters) <= 3 else ""
    return (
        f"The comparison is within the least budget, {least:,} trials{whose}. "
        "A search that needed more counts as unsolved."
        + f" If your solver plans by its budget, run it with budget={least}."
        * is_own_cut
    )


def _caveats(guests: dict[str, Guest], terms: Terms) -> Iterator[str]:
    if answered := [n for n, guest in guests.items() if guest.terms.accuracy != terms.accuracy]:
        yield f"Run to another value target, and judged by their histories: {listed(answered)}."
    revised = defaultdict(list)
    for name, guest in guests.items():
        if guest.kind == REFERENCE and (parts := getattr(guest.run, "revised_parts", ())):
            revised[" and ".join(parts)].append(name)
    for parts, names in revised.items():
        yield f"From an older revision of {parts}, so today's counts may differ: {listed(names)}."
    versions = {guest.terms.library for guest in guests.values()} - {None, terms.library}
    if versions and terms.library:
        yield (
            f"The problems come from version {terms.library} of their library here, and from "
            f"{listed(sorted(map(str, versions)))} in the others. They are taken to be the same."
        )
