"""`solver=` and `problem=` as filters on stored runs."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

from globopt.cli.arguments import Arguments
from globopt.cli.compose import composer
from globopt.errors import InputError
from globopt.files import file_name_from
from globopt.store.later_options import with_later_defaults
from globopt.store.records import digest

if TYPE_CHECKING:
    import pandas as pd

    from globopt.runner.request import Request

FILTER_KEYS = ("solver", "problem")

Filters = dict[str, list[str]]


def split_filters(arguments: Arguments) -> tuple[Filters, Arguments]:
    """The names for each filter, and the other arguments.

    Hydra does not read them, since a stored solver or problem need not have a config.
    """
    filters, others = {}, []
    for word in arguments.overrides:
        key, _, value = word.partition("=")
        if key not in FILTER_KEYS:
            others.append(word)
            continue
        value = re.sub(r"^glob\((.*)\)$", r"\1", value)
        names = re.findall(r"""\s*('[^']*'|"[^"]*"|[^,]+)""", value)
        filters[key] = sorted({name.strip().strip("'\"") for name in names} - {""})
        if not filters[key]:
            raise InputError(f"{key}= needs a name, or several with commas between them.")
    return filters, replace(arguments, overrides=others)


def filtered(stored: "pd.DataFrame", filters: Filters, arguments: Arguments) -> "pd.DataFrame":
    """Every name must match a run that the other filter leaves."""
    runs = stored.drop_duplicates("run")
    matches = {
        key: {name: _matching(runs, key, name, arguments) for name in names}
        for key, names in filters.items()
    }
    kept = {key: set().union(*by_name.values()) for key, by_name in matches.items()}
    for key, by_name in matches.items():
        if lacking := [name for name, found in by_name.items() if not found]:
            raise _nothing_stored(key, lacking, runs, "")
    for key, by_name in matches.items():
        for other in kept.keys() - {key}:
            if lacking := [name for name, found in by_name.items() if not found & kept[other]]:
                beside = f" with {other}={','.join(filters[other])}"
                raise _nothing_stored(key, lacking, runs[runs.run.isin(kept[other])], beside)
    return stored[stored.run.isin(set(runs.run).intersection(*kept.values()))]


def report_name(filters: Filters) -> str:
    """The same filters rewrite their own report, and no other."""
    names = "-".join(name for key in FILTER_KEYS for name in filters.get(key, []))
    return f"all-{file_name_from(names)}-{digest(filters)[:6]}" if filters else "all"


def _matching(runs: "pd.DataFrame", key: str, name: str, arguments: Arguments) -> set[str]:
    """By the stored name, the title of a class, a pattern, or else the config of that name."""
    columns = [key, "title"] if key == "problem" else [key]
    found = runs[runs[columns].eq(name).any(axis=1) | runs[key].map(_like(name))]
    if len(found) or not re.fullmatch(r"[\w-]+", name):
        return set(found.run)
    from globopt.cli.requests import to_request

    with suppress(InputError), composer(arguments) as compose:
        is_meant = _meant_by(key, name, lambda choice: to_request(compose([f"{key}={choice}"])))
        return {run.run for run in runs.itertuples() if is_meant(run)}
    return set()


def _like(pattern: str) -> Callable[[str], bool]:
    return lambda name: "*" in pattern and fnmatchcase(name, pattern)


def _meant_by(key: str, name: str, request_of: Callable[[str], "Request"]) -> Callable[[Any], bool]:
    """A problem's config means its class, modified or not. A solver's means the options it sets."""
    request = request_of(name)
    if key == "problem":
        title, stored_as = request.problem.title, request.problem.name
        return lambda run: (
            run.problem == stored_as
            and (run.title == title or run.title.startswith(f"{title} with "))
        )
    own = with_later_defaults(request.settings)
    usual = with_later_defaults(request_of(own["solver"]).settings)
    wanted = {k: v for k, v in own.items() if k == "solver" or v != usual.get(k)}
    return lambda run: wanted.items() <= with_later_defaults(json.loads(run.settings)).items()


def _nothing_stored(
    key: str, names: Sequence[str], runs: "pd.DataFrame", beside: str
) -> InputError:
    stored = sorted(runs[key].unique()) if key == "solver" else _with_titles(runs)
    return InputError(
        f"No run of {key}={','.join(names)} is stored{beside}. Choose from: {', '.join(stored)}."
    )


def _with_titles(runs: "pd.DataFrame") -> Iterable[str]:
    """A name may stand for several classes, as bbob does."""
    for name, titles in runs.groupby("problem").title:
        yield f"{name} ({'; '.join(titles.unique())})"
