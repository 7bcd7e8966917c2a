"""The content of an `experiment.yaml`."""

import re
import shlex
from collections.abc import Iterator
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from globopt.settings import Settings

_Measure = Literal[
    "solved",
    "trials",
    "iterations",
    "subproblems",
    "trials_per_strip",
    "busy_share",
    "error",
    "time",
    "time_per_trial",
    "speedup_trials",
    "speedup_iterations",
    "speedup_subproblems",
    "speedup_time",
    "speedup_time_per_trial",
]
Measure = _Measure | Annotated[str, Field(pattern=r"^figures\.\w+$")]

# A run's *place* is its key in a manifest, such as "table / row / column". These suffixes mark a
# cell's other runs: its baseline, and the modelled run that a measured cell is checked against.
BASELINE, MODEL = "baseline", "model"

_RESERVED_NAMES = [
    *("verdicts", "machines", "failures"),
    *("overall", "ranking", "significance", "data_profiles", "performance_profiles"),
]


def _split(overrides: Any) -> Any:
    return shlex.split(overrides) if isinstance(overrides, str) else overrides or []


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _is_a_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.]*\d(e[-+]?\d+)?", text))


Overrides = Annotated[list[str], BeforeValidator(_split)]
"""As on the command line."""
Text = Annotated[str, AfterValidator(_on_one_line)]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]
"""It names a file, and an argument of a claim."""


class Baseline(Settings):
    name: Text
    settings: Overrides = Field(default_factory=list)
    model: Overrides = Field(default_factory=list)


class PlotConfig(Settings):
    kind: Literal["lines", "bars", "panels"] = "lines"
    y: Text = ""
    """The label of the axis."""
    panels: list[Text] = Field(default_factory=list)
    """The columns that get a panel each, if not all."""
    log: Literal["", "x", "y", "xy"] = ""
    ideal: bool = False
    """Draw the line y = x."""


class TableConfig(Settings):
    caption: Text
    revision: Annotated[int, Field(ge=1)] = 1
    """Raised when its cells come to stand for other runs, so that none stored before is shown."""
    measure: Measure
    measures: dict[Text, Measure] = Field(default_factory=dict)
    """For the columns that measure something else."""
    digits: Annotated[int, Field(ge=1, le=15)] = 2
    """The significant digits of an error or of one of `figures`."""
    decimals: Annotated[int, Field(ge=0, le=6)] = 0
    """The decimal places of a mean count."""
    settings: Overrides = Field(default_factory=list)
    row_heading: Text = ""
    rows: Annotated[dict[Text, Overrides], Field(min_length=1)]
    columns: Annotated[dict[Text, Overrides], Field(min_length=1)]
    baseline: Baseline | None = None
    model: Overrides = Field(default_factory=list)
    """Added to a cell's run if the machine cannot give it, or its baseline, their workers."""
    real: Overrides = Field(default_factory=list)
    """Added to both if it can."""
    solved_only: bool = False
    """Leave unsolved problems out of the means, where they would count the whole budget."""
    note: Text = ""
    """It stands below the table."""
    printed_in: Name | None = None
    """The table whose printed figures this one tries again in another way."""
    printed_as: dict[Text, Text] = Field(default_factory=dict)
    """For a row that is compared with a printed row of another name."""
    hardware: Text | None = None
    """The device that the printed times are from, if they say nothing of any other."""
    tolerance: Annotated[float, Field(gt=0)] | None = None
    """An error below this passes."""
    judged_on: list[Text] = Field(default_factory=list)
    """The rows whose times the claims rest on, if not all."""
    plot: PlotConfig | None = None

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        for label in {*self.measures, *(self.plot.panels if self.plot else [])} - {
            *self.columns
        } | {*self.judged_on} - {*self.rows}:
            raise ValueError(f"the table has no such row or column as {label!r}")
        is_speedup = any(self.measure_of(column).startswith("speedup") for column in self.columns)
        if is_speedup != (self.baseline is not None):
            raise ValueError("a table has a baseline if, and only if, it measures a speedup")
        if self.plot and self.plot.kind != "bars" and not all(map(_is_a_number, self.rows)):
            raise ValueError("a plot of lines needs rows whose labels are numbers")
        return self

    @property
    def is_timed(self) -> bool:
        return any("time" in self.measure_of(column) for column in self.columns)

    def measure_of(self, column: str) -> str:
        return self.measures.get(column, self.measure)

    def place(self, name: str, *labels: str) -> str:
        """The key of one of the table's runs in a manifest."""
        return place_of(name + f", revision {self.revision}" * (self.revision > 1), *labels)

    def runs(self, name: str, *, modelled: bool) -> Iterator[tuple[str, list[str]]]:
        """The place and the overrides of each run behind the table."""
        for row, column in product(self.rows, self.columns):
            yield from self.runs_of_cell(name, row, column, modelled=modelled)

    def runs_of_cell(
        self, name: str, row: str, column: str, *, modelled: bool
    ) -> Iterator[tuple[str, list[str]]]:
        own = [*self.settings, *self.columns[column], *self.rows[row]]
        yield self.place(name, row, column), own + (self.model if modelled else self.real)
        if base := self.baseline:
            problem = [item for item in own if item.lstrip("+").startswith("problem")]
            overrides = problem + base.settings + (base.model if modelled else self.real)
            yield self.place(name, row, column, BASELINE), overrides


class FigureConfig(Settings):
    """The trials of one run on its function, which has one or two variables."""

    caption: Text
    settings: Overrides

    @property
    def overrides(self) -> list[str]:
        tracing = ["problem.count=1", "backend=serial", "budget=100000", "keep_trials=true"]
        return tracing + self.settings


class ExperimentConfig(Settings):
    title: Text
    citation: Text
    scales: dict[Name, Overrides] = Field(default={"quick": [], "full": []})
    tables: Annotated[dict[Name, TableConfig], Field(min_length=1)]
    figures: dict[Name, FigureConfig] = Field(default_factory=dict)
    findings: list[Text] = Field(default_factory=list)
    """What was tried where our figures differ from the work's, and what came of it."""
    compare: list[Name] = Field(default_factory=list)
    """Tables whose rows are solvers, to be ranked against each other in each column."""
    choices: list[Text] = Field(default_factory=list)
    """What the work leaves out, and was chosen here."""
    misprints: list[Text] = Field(default_factory=list)
    shared: Any = None
    """A place for YAML anchors."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = [*self.tables, *self.figures, *_RESERVED_NAMES]
        if taken := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"the name {taken[0]} is taken: give the table or figure another")
        for name in set(self.compare) - {*self.tables}:
            raise ValueError(f"there is no table {name} to compare")
        return self

    @property
    def places(self) -> set[str]:
        """The place of every run that the report can show."""
        runs = (table.runs(name, modelled=False) for name, table in self.tables.items())
        cells = {place for each in runs for place, _ in each}
        return {*self.figures, *cells, *(place_of(place, MODEL) for place in cells)}


def place_of(*labels: str) -> str:
    return " / ".join(labels)
