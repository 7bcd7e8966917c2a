"""Stored histories as a DataFrame."""

import os
import warnings

import numpy as np
import pandas as pd

from globopt.errors import InputError
from globopt.store.frame import load_results
from globopt.store.history import stacked

_KEYS = ["run", "instance"]
_OF_THE_RESULT = ["wall_timing", "solver", "problem", "p", "seed", "minimum"]


def load_history(results_dir: str | os.PathLike[str] | pd.DataFrame = "results") -> pd.DataFrame:
    """The stored histories, with a row for each trial that bettered all before it in its search.

    The columns are `run`, `instance`, `trial`, `iteration`, `best_value` and `wall_seconds`, and
    then a few of the result's. For the rest, merge with `load_results` on `run` and `instance`.
    Long histories are thinned: `docs/histories.md` gives the rule.

    Args:
        results_dir: The folder that the runs were stored in, or rows that `load_results` or
            `benchmark` has given.
    """
    results = results_dir if isinstance(results_dir, pd.DataFrame) else load_results(results_dir)
    if len(results) and (lacking := [key for key in (*_KEYS, "history") if key not in results]):
        raise InputError(f"The frame has no column {lacking[0]}: keep all those of load_results.")
    results = results.reindex(columns=[*_KEYS, *_OF_THE_RESULT, "history"])
    if count := results.history.isna().sum():
        warnings.warn(
            f"Results that have no history, and are left out: {count:,}. "
            "To solve them again, add history=true to their command.",
            stacklevel=2,
        )
    rows, lengths = stacked(results.history)
    own = {name: rows[name].astype(int) for name in ("trial", "iteration")}
    own |= {"best_value": rows["value"], "wall_seconds": rows["wall_seconds"].astype(float)}
    places = np.repeat(np.arange(len(results)), lengths)
    frame = results.drop(columns="history").take(places).reset_index(drop=True).assign(**own)
    return frame[[*_KEYS, *own, *_OF_THE_RESULT]]
