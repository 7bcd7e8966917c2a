"""The errors that are the user's to mend, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Invalid input. The message names the cause and the remedy."""


class UnsuitableError(InputError):
    """Valid parts that cannot run together. A sweep skips such a run and goes on."""


class WorkerDiedError(RuntimeError):
    """A worker process ended without answering."""


def unknown_name(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest names or else all of them."""
    by_lower_case = {name.lower(): name for name in sorted(known)}
    nearest = get_close_matches(str(given).lower(), by_lower_case)
    if nearest:
        advice = f"Did you mean {' or '.join(by_lower_case[name] for name in nearest)}?"
    elif by_lower_case:
        advice = f"Choose from: {', '.join(by_lower_case.values())}."
    else:
        advice = "There are none to set."
    return InputError(f"Unknown {what} {given!r}. {advice}")
