"""Find an experiment's folder, and read and check all of it before anything is run."""

import inspect
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from globopt.errors import InputError, unknown_name
from globopt.experiments.catalogue import BUILT_IN_EXPERIMENTS, built_in_experiments
from globopt.experiments.config import ExperimentConfig, TableConfig
from globopt.experiments.evidence import Finding
from globopt.experiments.printed import Printed, read_printed
from globopt.files import read_text
from globopt.yaml_files import read_yaml_text

Notify = Callable[[str], None]

_MARKS = ("is_ours", "convention", "stand_ins")


@dataclass(frozen=True)
class Claim:
    statement: str
    needs: list[str]
    """The tables and figures that `check` takes, by name."""
    check: Callable[..., Finding]
    is_ours: bool = False
    convention: str = ""
    stand_ins: str = ""


@dataclass(frozen=True)
class Experiment:
    name: str
    config: ExperimentConfig
    printed: dict[str, dict[tuple[str, str], Printed]]
    """By table, then by row and column. A table that the work did not print has no entry."""
    claims: list[Claim]


def load_experiment(given: str, notify: Notify) -> Experiment:
    """`given` is the name of a built-in experiment, or the path of a folder."""
    is_built_in = given in built_in_experiments()
    folder = BUILT_IN_EXPERIMENTS / given if is_built_in else Path(given).expanduser()
    if not folder.is_dir():
        if "/" in given:
            raise InputError(f"There is no folder {folder} to read an experiment from.")
        raise unknown_name("experiment", given, [*built_in_experiments(), "all"])
    config = _config(folder, notify)
    files = {path.stem.lower(): path for path in _files(folder / "published", ".csv", ".tsv")}
    for name in files.keys() - config.tables:
        raise unknown_name(f"table in {folder / 'published'}:", name, config.tables)
    printed = {}
    for name, table in config.tables.items():
        if table.printed_in and table.printed_in not in files:
            raise unknown_name(
                f"file for {name} in {folder / 'published'}:", table.printed_in, files
            )
        if path := files.get(table.printed_in or name):
            printed[name] = _printed(path, table, notify)
    return Experiment(folder.resolve().name, config, printed, _claims(folder / "claims.py", config))


def _files(folder: Path, *suffixes: str) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*")) if path.suffix.lower() in suffixes]


class _UniqueKeyLoader(yaml.SafeLoader):  # type: ignore[misc]
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        """Refuse a repeated key, which YAML would let replace the first without a word."""
        seen = set()
        for key in (key for key, _ in node.value if key.value != "<<"):
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"repeated key {key.value}", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _config(folder: Path, notify: Notify) -> ExperimentConfig:
    paths = [path for path in _files(folder, ".yaml", ".yml") if path.stem.lower() == "experiment"]
    if not paths:
        raise InputError(f"{folder} has no experiment.yaml.")
    try:
        return ExperimentConfig.model_validate(
            yaml.load(read_yaml_text(paths[0], notify), _UniqueKeyLoader)
        )
    except yaml.YAMLError as error:
        detail = " ".join(str(error).replace('in "<unicode string>", ', "at ").split())
        raise InputError(f"{paths[0]} is not valid YAML: {detail}") from None
    except ValidationError as error:
        # An unknown key first: it is often the misspelling of the one that is missing.
        problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        where = ".".join(str(key) for key in problem["loc"] if "[" not in str(key)) or "the whole"
        cause = "unknown key" if problem["type"] == "extra_forbidden" else problem["msg"]
        raise InputError(f"{paths[0]}, at {where}: {cause}.") from None


def _printed(path: Path, table: TableConfig, notify: Notify) -> dict[tuple[str, str], Printed]:
    names = {row: table.printed_as.get(row, row) for row in table.rows}
    cells = read_printed(read_text(path, notify), str(path), [*names.values()], [*table.columns])
    return {(row, column): cells[names[row], column] for row in names for column in table.columns}


def _claims(path: Path, config: ExperimentConfig) -> list[Claim]:
    """Each public function of the file is a claim, and its docstring the statement."""
    if not path.exists():
        return []
    try:
        members = runpy.run_path(str(path), run_name="claims")
    except Exception as error:
        raise InputError(f"{path} does not load: {type(error).__name__}: {error}") from error
    claims, known = [], [*config.tables, *config.figures]
    for name, check in members.items():
        if inspect.isfunction(check) and check.__module__ == "claims" and not name.startswith("_"):
            needs = list(inspect.signature(check).parameters)
            for need in set(needs).difference(known):
                raise unknown_name(f"table or figure in {path}, claim {name}:", need, known)
            marks = {mark: vars(check)[mark] for mark in _MARKS if mark in vars(check)}
            claims.append(Claim(" ".join((check.__doc__ or name).split()), needs, check, **marks))
    return claims
