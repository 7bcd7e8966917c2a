"""The results that a caller hands to `ranking` or to a plot: a frame, or a folder."""

import os
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from globopt.analysis.comparison import on_common_problems
from globopt.errors import InputError
from globopt.report.selection import Selection
from globopt.runner.reference import Reference, load_reference
from globopt.store.folder import ResultsFolder
from globopt.store.frame import larger_runs_left_out, to_frame
from globopt.tracebacks import warn_the_caller

Results: TypeAlias = pd.DataFrame | str | os.PathLike[str]

# What the analyses read. A result's other columns follow from its settings, or only describe it.
NEEDED_COLUMNS = """
    run settings solver problem title backend target p seed budget instance status solved stop
    trials iterations best_value minimum dimension history figures strip_trials finished last_used
    seconds wall_seconds critical_seconds own_seconds timing wall_timing shared_cores width workers
    class_size distinct_problems series baseline count_series count_baseline revisions version
    build machine cpu device imported_from
""".split()  # noqa: SIM905


def selection_of(results: Results, reference: Reference = False) -> Selection:
    """A `reference` of None is the one that `benchmark` was given for this frame, if any."""
    stored = _checked(results) if isinstance(results, pd.DataFrame) else _stored_in(results)
    if reference is None and isinstance(results, pd.DataFrame):
        reference = results.attrs.get("reference")
    selection = Selection(stored, load_reference(reference, warn))
    if selection.done.empty and selection.imported.empty:
        raise InputError("Every one of these results is a failure, or has been superseded.")
    if failures := (selection.frame.status == "failed").sum():
        warn(f"Failed problems, which are left out: {failures:,}.")
    warn(*larger_runs_left_out(selection.stored, selection.frame))
    return selection


def compared(selection: Selection) -> pd.DataFrame:
    """The results that a ranking rests on."""
    comparison = selection.comparison
    if len(common := comparison.results) and len(common := on_common_problems(common)):
        warn(*comparison.notes)
        return common
    if len(comparison.results):
        cause = "the solvers have no problem in common, with the same seed. Run them alike."
    elif len(selection.done) and (selection.done.target == "none").all():
        cause = "with target=none nothing says who solved a problem. Run them with a target."
    else:
        cause = (
            "it takes two solvers, or two values of an option, with the other settings alike. "
            "Add a solver, or reference=True."
        )
    raise InputError(" ".join([f"There is nothing to compare: {cause}", *comparison.notes]))


def warn(*notes: str) -> None:
    for note in notes:
        warn_the_caller(note)


def _stored_in(folder: object) -> pd.DataFrame:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(
            "Give the DataFrame of benchmark or load_results, or a results folder, "
            f"not a {type(folder).__name__}. To join several frames, use pandas.concat."
        )
    if not (path := Path(folder).expanduser()).is_dir():
        raise InputError(f"There is no results folder {path}.")
    if (stored := to_frame(ResultsFolder(path, warn).shards())).empty:
        raise InputError(f"No runs are stored in {path}: run a sweep, or name another folder.")
    return stored


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    """Frames that were joined may share results, and each counts once."""
    if frame.empty:
        raise InputError("The frame has no rows: check how it was filtered.")
    if lacking := [column for column in NEEDED_COLUMNS if column not in frame]:
        raise InputError(
            f"The frame has no column {lacking[0]}: keep all those of benchmark or load_results."
        )
    if not pd.api.types.is_datetime64_any_dtype(frame.finished):
        raise InputError("The frame has lost its types, as in a CSV file: give its results folder.")
    frame = frame.reset_index(drop=True).assign(error=lambda own: own.get("error"))
    best_first = frame.assign(failed=frame.status == "failed").sort_values(
        ["failed", "finished"], ascending=[True, False], kind="stable"
    )
    frame = frame.loc[best_first.drop_duplicates(["run", "instance"]).index.sort_values()]
    frame.attrs = {}  # pandas would copy them at every step
    return frame
