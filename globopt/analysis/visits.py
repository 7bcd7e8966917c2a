"""Which guests go to which group, and what to tell the user where none fits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from globopt.analysis.guests import IMPORTED, REFERENCE, Guest
from globopt.analysis.hosting import Hosted, hosted, listed
from globopt.analysis.terms import Terms, as_typed
from globopt.analysis.variants import natural_order


def visits_of(
    guests: Sequence[Guest], runs: pd.DataFrame, results: pd.DataFrame, has_reference: bool
) -> list[Hosted]:
    """For each group of the labelled `runs`, and for each class that only imported runs have.

    `results` are those of the runs, with each group on its common problems.
    """
    hosts = {run.group: run for run in runs.drop_duplicates("group").itertuples()}
    own = dict(list(results.groupby("group", sort=False)))
    terms = {group: Terms.of(hosts[group]) for group in own}
    imported = [guest for guest in guests if guest.kind == IMPORTED]
    titles = set(runs.title)
    terms |= {guest.run.title: guest.terms for guest in imported if guest.run.title not in titles}
    visits = [hosted(group, own.get(group), terms[group], guests) for group in terms]
    met = {guest.run.title for visit in visits for guest in visit.guests.values() if guest.source}
    for visit in visits:
        if has_reference and not any(guest.kind == REFERENCE for guest in visit.guests.values()):
            theirs = [guest for guest in guests if guest.kind == REFERENCE]
            visit.notes.append(_no_fit("reference", theirs, terms[visit.group]))
        if visit.group in own and (title := hosts[visit.group].title) not in met:
            problem = terms[visit.group].problem
            if theirs := [
                g for g in imported if title == g.run.title or problem == g.terms.problem
            ]:
                visit.notes.append(_no_fit("imported", theirs, terms[visit.group]))
    return visits


def notes_of(visits: Sequence[Hosted]) -> Iterator[str]:
    """Each once, after the groups that it holds for."""
    groups = defaultdict(list)
    for visit in visits:
        for note in visit.notes:
            groups[note].append(visit.group)
    return (f"{listed(names, '; ')}: {note[0].lower()}{note[1:]}" for note, names in groups.items())


def _no_fit(kind: str, guests: Sequence[Guest], terms: Terms) -> str:
    return f"No {kind} run fits. {_what_they_have(guests, terms)}"


def _what_they_have(guests: Sequence[Guest], terms: Terms) -> str:
    """The settings that a run on these problems would need, to meet some of the guests."""
    alike = [each for each in guests if each.terms.problem == terms.problem]
    alike = alike or [each for each in guests if each.run.problem == terms.problem["problem"]]
    if not alike:
        names = sorted({each.run.problem for each in guests}, key=natural_order)
        return (
            f"There are runs only for problem={','.join(names)}." if names else "None has a target."
        )
    choices: dict[str, dict[str, set[Any]]] = defaultdict(lambda: defaultdict(set))
    for guest in alike:
        words = _settings_to_match(guest.terms, terms)
        choices[words]["p"].add(guest.run.p)
        choices[words]["seed"].add(guest.run.seed)
    settings = [
        " ".join([words, *(f"{k}={','.join(map(str, sorted(v)))}" for k, v in lists.items())])
        for words, lists in choices.items()
    ]
    return f"Those on this problem have {'; or '.join(settings)}."


def _settings_to_match(theirs: Terms, ours: Terms) -> str:
    """Their target, and all else that differs but for p."""
    stated, own = (each.problem | each.others | {"p": None} for each in (theirs, ours))
    words = [f"no {key}," for key in own if key not in stated]
    if revised := ours.revised_since(theirs):
        words.append(f"another revision of {' and '.join(revised)},")
    differing = {key: value for key, value in stated.items() if value != own.get(key)}
    return " ".join([*words, as_typed(differing | theirs.target)])
