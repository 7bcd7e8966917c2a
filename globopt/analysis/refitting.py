"""Results as they would have been with a smaller budget, or with another value target."""

from typing import Any

import numpy as np
import pandas as pd

from globopt.store.history import History

_COUNTS = ("trials", "iterations")


def within_budget(results: pd.DataFrame, budget: int) -> pd.DataFrame:
    """A search that went on beyond the budget is unsolved, and ends there."""
    is_over = (results.trials > budget).to_numpy()
    share = np.where(is_over, budget / results.trials.clip(lower=1), 1.0)
    histories = results.history.to_numpy(dtype=object, copy=True)
    histories[is_over] = [_until_trial(text, budget) for text in histories[is_over]]
    return results.assign(
        budget=budget,
        solved=results.solved & ~is_over,
        stop=results.stop.mask(is_over, "budget"),
        trials=results.trials.clip(upper=budget),
        # Exact where the iterations are of one size.
        iterations=np.ceil((results.iterations * share).round(6)).astype(int),
        own_seconds=results.own_seconds.astype(float) * share,
        history=histories,
    )


def at_value_target(results: pd.DataFrame, absolute: float, relative: float) -> pd.DataFrame | None:
    """None unless every history tells: the problems that do would be a biased sample."""
    answers = []
    for result in results[["history", "minimum", "solved", "stop", *_COUNTS]].itertuples():
        if (answer := _answer(result, absolute, relative)) is None:
            return None
        answers.append(answer)
    columns = ["solved", "stop", *_COUNTS, "history"]
    return results.assign(**pd.DataFrame(answers, results.index, columns))


def _answer(result: Any, absolute: float, relative: float) -> tuple[Any, ...] | None:
    if not isinstance(result.history, str) or pd.isna(result.minimum):
        return None
    history = History.unpacked(result.history)
    threshold = result.minimum + absolute + relative * abs(result.minimum)
    if (place := history.first_hit(threshold)) is None:
        # One that its own target stopped might have gone on to reach this one.
        counts = result.trials, result.iterations
        return None if result.solved else (False, result.stop, *counts, result.history)
    if not history.knows_first_hit(threshold, result.minimum):
        return None
    hit, until = history.rows[place], history.until_iteration_of(place)
    return True, "target", int(hit["trials_made"]), int(hit["iteration"]), until.packed()


def _until_trial(text: Any, trial: int) -> Any:
    if not isinstance(text, str):
        return text
    rows = History.unpacked(text).rows
    return (
        text if (rows["trial"] <= trial).all() else History(rows[rows["trial"] <= trial]).packed()
    )
