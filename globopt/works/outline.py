"""The content of a work's `experiment.yaml`."""

import shlex
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from globopt.settings import Settings

Measure = Literal[
    "trials", "iterations", "speedup_time", "speedup_iterations", "time_per_trial", "busy_share"
]


def _split(overrides: Any) -> Any:
    return shlex.split(overrides) if isinstance(overrides, str) else overrides or []


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


Overrides = Annotated[list[str], BeforeValidator(_split)]
"""As on the command line."""
Text = Annotated[str, AfterValidator(_on_one_line)]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]
"""It names a file, and an argument of a claim."""


class Baseline(Settings):
    name: Text
    settings: Overrides = Field(default_factory=list)
    model: Overrides = Field(default_factory=list)


class TableOutline(Settings):
    caption: Text
    measure: Measure
    settings: Overrides = Field(default_factory=list)
    row_heading: Text = ""
    rows: Annotated[dict[Text, Overrides], Field(min_length=1)]
    columns: Annotated[dict[Text, Overrides], Field(min_length=1)]
    baseline: Baseline | None = None
    model: Overrides = Field(default_factory=list)
    """Added to each run if the machine cannot give all of the table's runs their workers."""
    printed_as: dict[Text, Text] = Field(default_factory=dict)
    """For a row that is compared with a printed row of another name."""
    hardware: Text | None = None
    """The device that the printed times are from, if they say nothing of any other."""

    @model_validator(mode="after")
    def _check_baseline(self) -> Self:
        if self.measure.startswith("speedup") != (self.baseline is not None):
            raise ValueError("a table has a baseline if, and only if, it measures a speedup")
        return self

    @property
    def is_timed(self) -> bool:
        return "time" in self.measure

    def runs(self, name: str, *, modelled: bool) -> Iterator[tuple[str, list[str]]]:
        """The place and the overrides of each run behind the table."""
        for row, of_row in self.rows.items():
            for column, of_column in self.columns.items():
                own = [*self.settings, *of_column, *of_row]
                yield place_of(name, row, column), own + self.model * modelled
                if base := self.baseline:
                    problem = [item for item in own if item.lstrip("+").startswith("problem")]
                    overrides = problem + base.settings + base.model * modelled
                    yield place_of(name, row, column, "baseline"), overrides


class FigureOutline(Settings):
    """The trials of one run on the level lines of its function, which has two variables."""

    caption: Text
    settings: Overrides

    @property
    def overrides(self) -> list[str]:
        tracing = ["problem.count=1", "backend=serial", "budget=100000", "keep_trials=true"]
        return tracing + self.settings


class Outline(Settings):
    title: Text
    citation: Text
    scales: dict[Name, Overrides] = Field(default={"quick": [], "full": []})
    tables: Annotated[dict[Name, TableOutline], Field(min_length=1)]
    figures: dict[Name, FigureOutline] = Field(default_factory=dict)
    choices: list[Text] = Field(default_factory=list)
    """What the work leaves out, and was chosen here."""
    misprints: list[Text] = Field(default_factory=list)
    shared: Any = None
    """A place for YAML anchors."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = [*self.tables, *self.figures, "verdicts", "machines", "failures"]
        if taken := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"the name {taken[0]} is taken: give the table or figure another")
        return self


def place_of(*labels: str) -> str:
    return " / ".join(labels)
