"""The runs that `reference=` ranks against: those that ship with globopt, or any results folder."""

import json
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from globopt.errors import InputError
from globopt.files import shipped_folder
from globopt.revisions import ENGINE, SEED_RULE
from globopt.runner.naming import revisions_of_part
from globopt.settings import find_part
from globopt.solver_api.base import Solver
from globopt.store.folder import ResultsFolder
from globopt.store.later_options import with_later_defaults

if TYPE_CHECKING:
    import pandas as pd

SHIPPED_EXPERIMENTS = ("leaderboard", "sovrasov2019", "jones1993")
"""Those that set solvers against each other, best first. `pyproject.toml` names them too."""

Reference = bool | str | os.PathLike[str] | None
"""True for the shipped runs, or a results folder."""


def reference_folder(reference: Reference, results_dir: Path | None = None) -> Path | None:
    """Checked without reading it, so that a sweep can refuse a wrong one before it starts."""
    if reference is None or reference is False:
        return None
    if not isinstance(reference, int | str | os.PathLike) or reference == "":
        raise InputError(f"reference must be true, false or a results folder, not {reference!r}.")
    if reference is True:
        folder, advice = shipped_folder("results/reference"), "install globopt again"
    else:
        folder = Path(str(reference) if isinstance(reference, int) else reference).expanduser()
        advice = "set reference to a results folder, or to true for globopt's own"
    if not os.path.isdir(runs := folder / "runs") or not any(runs.glob("*.json*")):  # noqa: PTH112
        raise InputError(f"No runs are stored in {folder}: {advice}.")
    if results_dir and folder.resolve() == results_dir.resolve():
        raise InputError(f"{results_dir} would be ranked against itself: set another results_dir.")
    return folder


def load_reference(reference: Reference, notify: Callable[[str], None]) -> "pd.DataFrame | None":
    """Its results, with what only the solvers' code can tell of them.

    That is `changed_options`, which are not at their defaults, and `revised_parts`, whose revision
    has been raised since. The shipped runs have a `preference` too.
    """
    from globopt.store.frame import finished, to_frame

    if (path := reference_folder(reference)) is None:
        return None
    folder = ResultsFolder(path, notify)
    places = _places_of_shipped_runs(folder) if reference is True else None
    frame = to_frame(folder.shards(places))
    frame = finished(frame[frame.status == "current"] if places is None else frame)
    if frame.empty:
        raise InputError(f"{path} holds no result that can be read: set reference to another.")
    runs = frame.drop_duplicates("run").itertuples()
    facts = {run.run: _against_the_code(run) for run in runs}
    frame = frame.assign(
        changed_options=[facts[run][0] for run in frame.run],
        revised_parts=[facts[run][1] for run in frame.run],
    )
    if places is None:
        return frame
    return frame.assign(preference=[(places[run], len(facts[run][0])) for run in frame.run])


def _places_of_shipped_runs(folder: ResultsFolder) -> dict[str, int]:
    """For each run, the place of the first experiment that has it."""
    runs = {manifest.experiment: manifest.counts for _, manifest in folder.manifests()}
    in_reverse = reversed(list(enumerate(SHIPPED_EXPERIMENTS)))
    return {run: place for place, name in in_reverse for run in runs.get(name, ())}


def _against_the_code(run: Any) -> tuple[tuple[str, ...], tuple[str, ...]]:
    stored = json.loads(run.revisions) if isinstance(run.revisions, str) else None
    if isinstance(run.imported_from, str) or "solver._target_" in (stored or ()):
        return (), ()
    settings = with_later_defaults(json.loads(run.settings))
    try:
        kind = find_part(Solver, run.solver)
        fields = {k: v for k, v in kind.option_fields().items() if f"solver.{k}" in settings}
        solver = kind.checked({option: settings[f"solver.{option}"] for option in fields})
    except InputError:  # a user's own, or one of another release
        return (), ()
    changed = [
        option
        for option, field in fields.items()
        if json.dumps(settings[f"solver.{option}"]) != json.dumps(field.default, default=str)
        and settings[f"solver.{option}"] != field.default
        and option not in _suggested_by_problems(run.solver)
    ]
    revised = [
        name
        for name, now in dict([ENGINE, SEED_RULE, *revisions_of_part("solver", solver)]).items()
        # A run that states no revisions has the first.
        if isinstance(now, int) and now > (1 if stored is None else stored.get(name, now))
    ]
    return tuple(changed), tuple(revised)


@cache
def _suggested_by_problems(solver: str) -> list[str]:
    """The options whose default depends on the problem, as AGP's r does."""
    path = shipped_folder("conf") / "solver" / f"{solver}.yaml"
    return re.findall(r"(?m)^(\w+): *\$\{", path.read_text("utf-8")) if path.is_file() else []
