"""Our figures for the cells of a published table, beside the printed ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from globopt.analysis.measures import NO_ESTIMATE, Estimate, estimate_of, main_clock
from globopt.analysis.measures import runs_by_place as runs_by_place  # released under this name
from globopt.experiments.config import BASELINE, MODEL, TableConfig
from globopt.experiments.printed import Printed
from globopt.time_model import ModelCheck


@dataclass(frozen=True, eq=False)
class ReproducedTable:
    """One table, as a claim receives it. Each property is a DataFrame in the table's layout."""

    config: TableConfig
    cells: pd.DataFrame
    """A row for each cell."""
    resamples: Sequence[np.ndarray] = ()
    models: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Like `cells`: the model's figures for those that were measured beside modelled ones."""
    checks: Mapping[str, ModelCheck] = field(default_factory=dict)
    """The check of the model of time, by column."""

    @property
    def outline(self) -> TableConfig:
        """The name under which release 0.1.0 gave `config` to a claim."""
        return self.config

    @cached_property
    def resampled(self) -> pd.DataFrame:
        """A column for each (row, column). Row 0 is ours, and each other a bootstrap resample.

        Cells with as many problems are resampled alike, so figures made from several are paired.
        """
        places = pd.MultiIndex.from_frame(self.cells[["row", "column"]])
        return pd.DataFrame(np.column_stack(self.resamples), columns=places)

    @property
    def ours(self) -> pd.DataFrame:
        return self._grid("ours")

    @property
    def low(self) -> pd.DataFrame:
        """With `high`, the 95% interval."""
        return self._grid("low")

    @property
    def high(self) -> pd.DataFrame:
        return self._grid("high")

    @property
    def least(self) -> pd.DataFrame:
        """With `most`, the range over single problems."""
        return self._grid("least")

    @property
    def most(self) -> pd.DataFrame:
        return self._grid("most")

    @property
    def unsolved(self) -> pd.DataFrame:
        return self._grid("unsolved")

    @property
    def mean(self) -> pd.DataFrame:
        """With `baseline_mean`, the two means behind a speedup."""
        return self._grid("mean")

    @property
    def baseline_mean(self) -> pd.DataFrame:
        return self._grid("baseline_mean")

    @property
    def printed(self) -> pd.DataFrame:
        return self._grid("printed")

    @property
    def printed_unsolved(self) -> pd.DataFrame:
        return self._grid("printed_unsolved")

    @property
    def strips(self) -> pd.DataFrame:
        """The trials in each strip of the first problem, from left to right."""
        return self._grid("strips", object)

    @property
    def covers_whole_classes(self) -> bool:
        return bool((self.cells.problems == self.cells.class_size).all())

    def _grid(self, name: str, kind: type = float) -> pd.DataFrame:
        rows, columns = list(self.config.rows), list(self.config.columns)
        values = self.cells[name].to_numpy(dtype=kind).reshape(len(rows), len(columns))
        return pd.DataFrame(values, index=rows, columns=columns)


def reproduce_table(
    name: str,
    config: TableConfig,
    runs: Mapping[str, pd.DataFrame],
    printed: Mapping[tuple[str, str], Printed],
) -> ReproducedTable:
    def estimate(row: str, column: str, *end: str) -> Estimate | None:
        run = runs.get(config.place(name, row, column, *end))
        baseline = runs.get(config.place(name, row, column, BASELINE, *end))
        if run is None or (config.baseline and baseline is None):
            return None
        return estimate_of(config.measure_of(column), run, baseline, config.solved_only, clock)

    places = list(product(config.rows, config.columns))
    timed = [place for place in places if "time" in config.measure_of(place[1])]
    behind = (config.place(name, *place, *end) for place in timed for end in ((), (BASELINE,)))
    clock = main_clock(runs[place] for place in behind if place in runs)
    estimates = {place: estimate(*place) for place in places}
    models = {place: model for place in places if (model := estimate(*place, MODEL))}
    checks = _checks(config, estimates, models)
    for (row, column), own in estimates.items():
        if own and own.timing == "modelled" and column in checks and checks[column].fails:
            estimates[row, column] = own.left_out()

    def cell(place: tuple[str, str], own: Estimate | None) -> dict[str, Any]:
        theirs = printed.get(place, Printed("—"))
        return {
            **{"row": place[0], "column": place[1], "printed_text": theirs.text},
            **{"printed": theirs.value, "printed_unsolved": theirs.unsolved},
            **(own or NO_ESTIMATE).fields,
        }

    return ReproducedTable(
        config,
        cells=pd.DataFrame([cell(*each) for each in estimates.items()]),
        resamples=[(own or NO_ESTIMATE).resampled for own in estimates.values()],
        models=pd.DataFrame([cell(*each) for each in models.items()]),
        checks=checks,
    )


def _checks(
    config: TableConfig,
    estimates: Mapping[tuple[str, str], Estimate | None],
    models: Mapping[tuple[str, str], Estimate],
) -> dict[str, ModelCheck]:
    """For each column with a modelled time, the check on its widest measured run."""
    checks: dict[str, list[ModelCheck]] = {}
    for (row, column), own in estimates.items():
        if own and own.timing == "modelled" and own.check:
            checks.setdefault(column, []).append(own.check)
        # This machine cannot check a model of another.
        elif own and (model := models.get((row, column))) and not config.hardware:
            checks.setdefault(column, []).extend(filter(None, [own.check_against(model)]))
    return {
        column: max(found, key=lambda check: (check.width, abs(check.error)))
        for column, found in checks.items()
        if found
    }


def within_intervals(table: ReproducedTable) -> tuple[int, int]:
    """How many printed values lie in our intervals, and of how many."""
    cells = table.cells.dropna(subset=["printed", "low"])
    return int(cells.printed.between(cells.low, cells.high).sum()), len(cells)


def trends_shared(table: ReproducedTable) -> tuple[int, int]:
    """How many steps down a column go the same way in ours as in the printed, and of how many."""
    agreement = (np.sign(table.ours.diff()) * np.sign(table.printed.diff())).to_numpy()
    return int((agreement > 0).sum()), int(np.isfinite(agreement).sum())


def departures(table: ReproducedTable) -> pd.DataFrame:
    """How far ours is from each printed count or ratio of counts, as a share of it.

    A printed cell that several rows try is set against the first of them.
    """
    config, cells = table.config, table.cells
    cells = cells.assign(
        measure=cells.column.map(config.measure_of),
        printed_row=cells.row.map(lambda row: config.printed_as.get(row, row)),
        departure=(cells.ours / cells.printed - 1).abs(),
    ).drop_duplicates(["printed_row", "column"])
    is_a_count = cells.measure.str.fullmatch("(speedup_)?(trials|iterations|subproblems)")
    cells = cells[is_a_count & cells.printed.notna() & (config.printed_in is None)]
    return cells.assign(is_ratio=cells.measure.str.startswith("speedup"))


class Matches(NamedTuple):
    """Printed figures of one kind, and how many of them ours match."""

    kind: str
    printed: int
    to_1_percent: int
    to_5_percent: int
    is_on_whole_classes: bool


def matches_of(cells: pd.DataFrame) -> list[Matches]:
    """From the `departures` of an experiment's tables."""
    return [
        Matches(
            "Ratios of counts" if is_ratio else "Counts",
            len(kind),
            int((kind.departure <= 0.01).sum()),
            int((kind.departure <= 0.05).sum()),
            bool((kind.problems == kind.class_size).all()),
        )
        for is_ratio, kind in cells.groupby("is_ratio")
    ]
