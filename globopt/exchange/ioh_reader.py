"""Read IOHprofiler's files: a .json index for each function, and a .dat file for each dimension."""

import json
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from globopt.exchange.logs import NOT_FINITE, Log, add_row, improvements, not_bbob, whole_number
from globopt.exchange.sources import Source, TextFile
from globopt.extras import require

FUNCTION_NAMES = (
    *("Sphere", "Ellipsoid", "Rastrigin", "BuecheRastrigin", "LinearSlope", "AttractiveSector"),
    *("StepEllipsoid", "Rosenbrock", "RosenbrockRotated", "EllipsoidRotated", "Discus"),
    *("BentCigar", "SharpRidge", "DifferentPowers", "RastriginRotated", "Weierstrass"),
    *("Schaffers10", "Schaffers1000", "GriewankRosenbrock", "Schwefel", "Gallagher101"),
    *("Gallagher21", "Katsuura", "LunacekBiRastrigin"),
)
THINNED = "thinned"
"""The attribute by which an export says that it lacks some improvements."""
_NO_SUITE = "unknown_suite"  # of a problem that was made by itself, as by `ioh.get_problem`
_BOX, _MOST_VARIABLES_TO_CHECK = 5, 100


@dataclass(frozen=True)
class _DataFile:
    index: TextFile
    name: str
    logs: list[Log]
    """With the best trial alone, as the index has it."""


def is_index(name: str) -> bool:
    return bool(re.fullmatch(r"iohprofiler.*\.json", posixpath.basename(name).lower()))


def read(source: Source, indexes: list[TextFile]) -> Iterator[tuple[str, list[Log]]]:
    """The searches of each data file, with the name of its index."""
    wanted: dict[str, _DataFile] = {}
    for index in indexes:
        try:
            wanted |= {data.name.lower(): data for data in _data_files(index)}
        except json.JSONDecodeError as error:
            raise index.damaged("is not valid JSON", error.lineno) from error
        except (KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            raise index.damaged("lacks a part of IOHprofiler's format") from error
    for file in source.files(lambda name: name.lower() in wanted):
        data, searches = wanted.pop(file.name.lower()), _searches(file)
        if len(searches) != len(data.logs):
            counts = f"{len(searches)} searches, and {data.index.path.name} lists {len(data.logs)}"
            raise file.damaged(f"holds {counts}")
        yield data.index.name, [_log(file, *each) for each in zip(data.logs, searches, strict=True)]
    for data in wanted.values():
        raise data.index.damaged(f"names {data.name}, which is missing")


def _data_files(index: TextFile) -> Iterator[_DataFile]:
    # ioh writes C's words for what is not finite. Whole numbers of any length become floats.
    text = re.sub(r"(?<=[ \[:])(-?inf|-?nan)(?=[,\]}])", "Infinity", index.text)
    content = json.loads(text, parse_int=float, strict=False)
    if content["maximization"]:
        raise not_bbob(index, "a function to maximise")
    if (suite := content["suite"]).lower() not in ("bbob", _NO_SUITE):
        raise not_bbob(index, f"the suite {suite[:30]!r}")
    names = dict(enumerate(map(str.lower, FUNCTION_NAMES), start=1))
    if names.get(content["function_id"]) != content["function_name"].lower():
        raise not_bbob(index, f"the function {content['function_name'][:30]!r}")
    algorithm, function = content["algorithm"]["name"].strip(), int(content["function_id"])
    has_gaps = any(THINNED in each for each in content.get("experiment_attributes", []))
    for scenario in content["scenarios"]:
        dimension = whole_number(scenario["dimension"], "dimension", index)
        logs = [
            Log(
                *(algorithm, function, dimension),
                whole_number(run["instance"], "instance", index),
                whole_number(run["evals"], "count", index),
                np.array([run["best"]["evals"] + 0.0]),
                np.array([run["best"]["y"] + 0.0]),
                has_gaps,
            )
            for run in scenario["runs"]
        ]
        if suite == _NO_SUITE and dimension <= _MOST_VARIABLES_TO_CHECK:
            _check_a_best_point(index, logs, [run["best"]["x"] for run in scenario["runs"]])
        yield _DataFile(index, index.beside(scenario["path"]), logs)


def _check_a_best_point(index: TextFile, logs: list[Log], points: list[list[float]]) -> None:
    """The suite SBOX has BBOB's names and numbers, so only a value tells the two apart."""
    require("ioh", f"{index.path}, which names no suite,", extra="bbob")
    import ioh

    for log, point in zip(logs, points, strict=True):
        if len(point) == log.dimension and all(abs(x) <= _BOX for x in point):
            identity = log.function, log.instance, log.dimension
            problem: Any = ioh.get_problem(*identity, ioh.ProblemClass.BBOB)
            if not np.isclose(problem(point) - problem.optimum.y, log.errors[0], 1e-4, 1e-4):
                raise not_bbob(index, f"another function than f{log.function} of BBOB")
            return


def _searches(file: TextFile) -> list[list[tuple[int, float]]]:
    searches: list[list[tuple[int, float]]] = []
    columns: list[str] = []
    for number, line in file.lines():
        words = line.split()
        if words[0] == "evaluations" and "raw_y" in words:
            searches.append([])
            columns = words
        elif len(words) < len(columns) or not searches:
            raise file.damaged("is not a whole row of IOHprofiler's data", number)
        else:
            add_row(searches[-1], words[0], words[columns.index("raw_y")], file, number)
    return searches


def _log(file: TextFile, stated: Log, rows: list[tuple[int, float]]) -> Log:
    trials, errors = improvements(rows)
    least, best = errors.min(initial=NOT_FINITE), np.minimum(stated.errors[0], NOT_FINITE)
    # The data file has ten decimals, and its logger skips improvements that they would not show.
    if not np.isclose(least, best, rtol=1e-9, atol=1e-9):
        raise file.refused(
            f"lacks the best trial that its .json file gives for instance {stated.instance}. "
            "Get a whole copy, or log with the trigger ON_IMPROVEMENT"
        )
    if rows and rows[-1][0] > stated.evaluations:
        fault = f"has trial {rows[-1][0]:,} in a search of {stated.evaluations:,} trials"
        raise file.damaged(fault)
    return replace(stated, trials=trials, errors=errors)
