"""Read COCO's files, from the loggers of 2009 to today's.

An .info file has three lines for each function and dimension: a header, a comment, and the name of
a .dat file with `instance:evaluations|error` for each search in it. The .dat file has a row for
each target that is reached, and the .tdat file beside it rows at fixed counts.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from globopt.errors import InputError
from globopt.exchange.bbob import FUNCTIONS
from globopt.exchange.logs import (
    PRECISION,
    Log,
    add_row,
    improvements,
    not_bbob,
    targets_reached,
    whole_number,
)
from globopt.exchange.sources import Source, TextFile

_PAIR = re.compile(r"""(?:^|,)\s*(\w+)\s*=\s*('.{0,500}?'(?=\s*(?:,|$))|"[^"]{0,500}"|[^,]*)""")
_ENTRY = re.compile(r"(\d+)(?::([^|]+)\|\s*([-+]?(?:\d+\.?\d*(?:e[-+]?\d+)?|inf|nan)))?", re.I)
_COLUMNS = 5
_ERROR_COLUMN = 2  # in every layout, though the column before it has changed

_Rows = list[tuple[int, float]]


@dataclass(frozen=True)
class _Entry:
    algorithm: str
    function: int
    dimension: int
    instance: int
    evaluations: int | None
    """None if the search was interrupted, like `error`."""
    error: float | None


@dataclass
class _DataFile:
    index: TextFile
    name: str
    entries: list[_Entry] = field(default_factory=list)
    at_targets: list[_Rows] | None = None
    at_counts: list[_Rows] | None = None


def is_index(name: str) -> bool:
    return name.lower().endswith(".info")


def read(source: Source, indexes: list[TextFile]) -> Iterator[tuple[str, list[Log]]]:
    """The searches of each data file, with the name of its index."""
    wanted: dict[str, _DataFile] = {}
    for index in indexes:
        for name, entries in _blocks(index):
            stem = posixpath.splitext(name)[0]
            data = wanted.setdefault(stem.lower(), _DataFile(index, f"{stem}.dat"))
            data.entries += entries
    names = {stem + ending for stem in wanted for ending in (".dat", ".tdat")}
    for file in source.files(lambda name: name.lower() in names):
        stem, ending = posixpath.splitext(file.name.lower())
        data, searches = wanted[stem], _searches(file)
        if len(searches) != len(data.entries):
            counts = (
                f"{len(searches)} searches, and {data.index.path.name} lists {len(data.entries)}"
            )
            raise file.damaged(f"holds {counts}")
        if ending == ".dat":
            _check_ends(file, searches, data.entries)
            data.at_targets = searches
        else:
            data.at_counts = searches
    for data in wanted.values():
        if data.at_targets is None:
            raise data.index.damaged(f"names {data.name}, which is missing")
        parts = data.entries, data.at_targets, data.at_counts or data.at_targets
        yield data.index.name, [_log(*each) for each in zip(*parts, strict=True) if each[1]]


def _blocks(index: TextFile) -> Iterator[tuple[str, list[_Entry]]]:
    header: dict[str, str] | None = None
    has_data = False
    for number, line in index.lines():
        if line.startswith("%"):
            continue
        name, *words = (word.strip() for word in line.split(","))
        if name.lower().endswith("dat") and header is not None:
            entries = [_entry(word, header, index, number) for word in words if word]
            yield index.beside(posixpath.join(header.get("folder", ""), name)), entries
            has_data = True
        elif "=" in name:
            header = {key: value.strip().strip("'\"") for key, value in _PAIR.findall(line)}
            _check_suite(header, index)
            has_data = False
        elif not (has_data and line.startswith(":")):  # a few sets of 2009 have such leftovers
            raise index.damaged("is not a line of COCO's .info format", number)
    if not has_data:
        raise index.damaged("ends before it names a data file")


def _check_suite(header: dict[str, str], index: TextFile) -> None:
    if "maximization" in header:
        raise index.refused(
            "has IOHprofiler's old format. Only its present one, with .json files, can be imported"
        )
    if (suite := header.get("suite", "bbob")) != "bbob":
        raise not_bbob(index, f"the suite {suite[:30]!r}")
    if "indicator" in header:
        raise not_bbob(index, "two objectives")
    if (function := header.get("funcId", "")).isdecimal() and float(function) > FUNCTIONS:
        raise not_bbob(index, f"the function {function[:30]}")


def _entry(word: str, header: dict[str, str], index: TextFile, line: int) -> _Entry:
    if not (parts := _ENTRY.fullmatch(word[:100])):
        raise index.damaged(f"has {word[:30]!r} in place of instance:evaluations|value", line)
    if parts[1] == "0":
        raise index.refused("holds a reference that is made of many algorithms: import those", line)
    return _Entry(
        header.get("algId", ""),
        whole_number(header.get("funcId", ""), "function", index),
        whole_number(header.get("DIM", ""), "dimension", index),
        whole_number(parts[1], "instance", index, line),
        whole_number(parts[2], "count", index, line) if parts[2] not in (None, "0") else None,
        float(parts[3]) if parts[3] else None,
    )


def _searches(file: TextFile) -> list[_Rows]:
    searches: list[_Rows] = []
    counts_constraints = False
    for number, line in file.lines():
        if line.startswith("%"):
            if "evaluation" in line[:30]:
                searches.append([])
                counts_constraints = "g evaluations" in line
            continue
        words = line.split(None, _COLUMNS)
        if len(words) < _COLUMNS or not searches:
            raise file.damaged("is not a whole row of COCO's data", number)
        add_row(searches[-1], words[0], words[_ERROR_COLUMN], file, number)
        if counts_constraints and words[1].isdecimal() and words[1] != "0":
            raise not_bbob(file, "evaluations of constraints", number)
    return searches


def _check_ends(file: TextFile, searches: list[_Rows], entries: list[_Entry]) -> None:
    """A file that is cut off between two rows shows only against the index."""
    for rows, entry in zip(searches, entries, strict=True):
        if entry.error is None or entry.evaluations is None:
            continue
        # The index has two digits, and the old loggers take the precision from them.
        stated = 1.1 * abs(entry.error) + PRECISION
        least = min((error for _, error in rows), default=np.inf)
        logged, due = targets_reached(np.array([least, 1.01 * stated]))
        if not rows or (logged < due and np.isfinite(stated)):
            raise _cut_off(file, entry)


def _cut_off(file: TextFile, entry: _Entry) -> InputError:
    return file.damaged(f"ends instance {entry.instance} short of the value in its .info file")


def _log(entry: _Entry, at_targets: _Rows, at_counts: _Rows) -> Log:
    trials, errors = improvements(at_targets)
    # The rows at fixed counts fill in between targets. First hits are the .dat file's alone.
    counts, values = np.array(at_counts).reshape(-1, 2).T
    due = np.append(0, targets_reached(errors))[np.searchsorted(trials, counts, side="right")]
    fits = targets_reached(values) <= due
    between = [row for row, is_kept in zip(at_counts, fits, strict=True) if is_kept]
    evaluations = max(entry.evaluations or 0, at_targets[-1][0], int(counts.max(initial=0)))
    problem = entry.function, entry.dimension, entry.instance
    rows = improvements(at_targets + between)
    return Log(entry.algorithm, *problem, evaluations, *rows, has_gaps=True)
