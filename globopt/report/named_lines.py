"""Which lines of a plot are coloured and named."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from globopt.report.styles import (
    MODELLED_SUFFIX,
    REFERENCE_SUFFIX,
    short_name,
    solver_of,
    standing_out,
)

_LEADERS = 2


def are_named(
    curves: pd.DataFrame,
    rivals: Sequence[str],
    references: Collection[str],
    names_leaders: bool,
    highlight: Collection[str] | None,
) -> np.ndarray:
    """For each row. The `rivals` are in order of merit, and a solver counts once for all its p."""
    if highlight is not None:
        lines = [*rivals, *(each for each in references if (curves.variant == each).any())]
        chosen = [line for name in highlight for line in _picked_by(name, lines)]
        return np.asarray(curves.variant.isin([*chosen, *references]))
    solver_by_line = {line: solver_of(line) for line in rivals}
    solvers = list(dict.fromkeys(solver_by_line.values()))
    curves = curves.assign(solver=curves.variant.map(solver_by_line))
    named = np.asarray(curves.solver.isin(standing_out(solvers)) | curves.variant.isin(references))
    if names_leaders:
        leaders = _leaders(curves, solvers)
        named = named | pd.MultiIndex.from_frame(curves[["title", "solver"]]).isin(leaders)
    return named


def _picked_by(name: str, lines: Sequence[str]) -> list[str]:
    """The lines that have all its words. Those of the reference count only if no other does."""
    wanted = _words(str(name))
    found = [line for line in lines if line == name or (wanted and wanted <= _words(line))]
    if not found:
        raise ValueError(f"Cannot highlight {name!r}. The lines are: {', '.join(lines)}.")
    return [line for line in found if not line.endswith(REFERENCE_SUFFIX)] or found


def _words(line: str) -> set[str]:
    return set(short_name(line.removesuffix(MODELLED_SUFFIX)).split())


def _leaders(curves: pd.DataFrame, solvers: list[str]) -> pd.MultiIndex:
    """For each panel, the solvers that end highest. Merit settles a tie."""
    ends = curves.dropna(subset=["solver", "y"]).drop_duplicates(["title", "variant"], keep="last")
    ends = ends.assign(place=ends.solver.map(solvers.index))
    ends = ends.sort_values(["y", "place"], ascending=[False, True])
    ends = ends[["title", "solver"]].drop_duplicates()
    return pd.MultiIndex.from_frame(ends.groupby("title").head(_LEADERS))
