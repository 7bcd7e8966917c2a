"""The best of 2009 as a yardstick for a group on BBOB, drawn as cocopp draws it.

A target counts as reached once the trials come to its expected running time.
"""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from globopt.analysis.history_groups import Group
from globopt.errors import InputError
from globopt.exchange.bbob import function_and_instance, is_plain_bbob
from globopt.exchange.best_2009 import expected_trials

BEST_2009 = "best of 2009 (portfolio)"


def hits_of_2009(group: Group) -> np.ndarray | None:
    """Like the `hits` of the group's first variant. None where there is no such yardstick."""
    if not (problems := _bbob_problems(group)):
        return None
    try:
        expected = expected_trials()
    except InputError:
        return None
    if not expected.keys() >= set(problems):
        return None
    hits = np.array([expected[problem] for problem in problems])
    return np.where(np.isfinite(hits), hits, np.nan)


def remarks_on_2009(groups: Sequence[Group]) -> Iterator[str]:
    """What the line is, or why it is missing."""
    if not (problems := {each for group in groups for each in _bbob_problems(group)}):
        return
    try:
        expected = expected_trials()
    except InputError as error:
        yield f"The best of 2009 is not shown. {error}"
        return
    if problems & expected.keys():
        yield (
            "The best of 2009 is an artificial portfolio, and no one method: for each function and "
            "accuracy, the least expected trials among the 31 methods of the BBOB workshop of "
            "2009, on instances 1 to 5. Its ECDF counts an accuracy as reached at that many "
            "trials. The data is cocopp's."
        )
    if lacking := sorted({dimension for _, dimension in problems - expected.keys()}):
        yield f"There is no best of 2009 in {', '.join(f'{each}-D' for each in lacking)}."


def _bbob_problems(group: Group) -> list[tuple[int, int]]:
    """The function and dimension of each search. None at all unless the class is plain BBOB."""
    searches = next(iter(group.variants.values())).searches
    parsed = {text: json.loads(text) for text in searches.settings.unique()}
    if not (group.covered and all(map(is_plain_bbob, parsed.values()))):
        return []
    return [
        (function_and_instance(number, parsed[text])[0], int(dimension))
        for number, text, dimension in zip(
            searches.instance, searches.settings, searches.dimension, strict=True
        )
    ]
