"""A printed table from a CSV file, however a spreadsheet saved it."""

import csv
import io
import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from globopt.errors import InputError
from globopt.files import plain_spaces

_CELL = re.compile(r"(?P<bound>>)?(?P<number>[+-]?[\d.,]*\d(e[+-]?\d+)?)(\((?P<unsolved>\d+)\))?")
# What people, spreadsheets, R and pandas write for a missing figure.
_EMPTY = re.compile(r"[-–—.…]*|#?n[/.]?a\.?|<na>|-?nan|null|none|#?н/д")

_Lines = list[tuple[int, list[str]]]
"""The number of each line, and its cells."""


@dataclass(frozen=True)
class Printed:
    text: str
    value: float = math.nan
    unsolved: int = 0


def read_printed(
    text: str, source: str, rows: Sequence[str], columns: Sequence[str]
) -> dict[tuple[str, str], Printed]:
    """The cells under these headings, in the rows that another column names."""
    delimiter, header, lines = _from_the_header_on(plain_spaces(text), source, columns)
    labels = _column_of_labels(header, lines, source, rows, columns)
    header[labels] = ""
    if twice := [column for column in columns if header.count(_plain(column)) > 1]:
        raise InputError(f"{source} has two columns headed {_plain(twice[0])!r}.")
    width = 1 + max(place for place, name in enumerate(header) if name or place == labels)
    named, cells = _by_label(lines, labels), {}
    for row in rows:
        found = named[_plain(row)]
        if len(found) != 1:
            raise InputError(f"{source} must have one row named {row!r}, and has {len(found)}.")
        number, line = found[0]
        if len(line) < width or any(cell.strip() for cell in line[width:]):
            raise InputError(
                f"{source}, line {number}, has {len(line)} cells under {width} headings: "
                "keep one cell to a heading, and write decimals with a point."
            )
        for column in columns:
            cell = line[header.index(_plain(column))]
            cells[row, column] = _read_cell(cell, delimiter, f"{source}, line {number}")
    return cells


def _from_the_header_on(
    text: str, source: str, columns: Sequence[str]
) -> tuple[str, list[str], _Lines]:
    """Finding the headings settles the delimiter too, and passes over any title."""
    wanted = {_plain(column) for column in columns}
    # A heading in the very first cell comes second, since a title may stand there.
    for first, delimiter in product((1, 0), ",;\t|"):
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, line) for line in reader if len(line) > 1]
        except csv.Error:
            continue
        for index, (_, line) in enumerate(lines):
            header = [_plain(cell) for cell in line]
            if wanted <= set(header[first:]) and len(header) > len(wanted):
                return delimiter, header, lines[index + 1 :]
    raise InputError(
        f"{source} has no header row with a column of row names and {', '.join(columns)}."
    )


def _column_of_labels(
    header: list[str], lines: _Lines, source: str, rows: Sequence[str], columns: Sequence[str]
) -> int:
    """The first in use, if it names any row. Otherwise the one that names the most."""
    wanted, names = {_plain(column) for column in columns}, {_plain(row) for row in rows}
    others = [place for place, name in enumerate(header) if name not in wanted]
    if wanted <= set(header[1:]):
        first_heading = min(header.index(name, 1) for name in wanted)
        first = min(first_heading - 1, next(place for place, name in enumerate(header) if name))
        if not others or names & _by_label(lines, first).keys():
            return first
    if not others:
        raise InputError(f"{source} has no column of row names.")
    found = {(k, label) for _, line in lines for k, label in enumerate(map(_plain, line))}
    counts = Counter(place for place, label in found if label in names)
    if sum(counts[place] == len(names) for place in others) > 1:
        raise InputError(f"{source} has the row names in two columns: put the right one first.")
    return max(others, key=counts.__getitem__)


def _by_label(lines: _Lines, place: int) -> dict[str, _Lines]:
    named = defaultdict(list)
    for number, line in lines:
        if place < len(line):
            named[_plain(line[place])].append((number, line))
    return named


def _read_cell(cell: str, delimiter: str, where: str) -> Printed:
    compact = re.sub(r"[\s']", "", cell).lower().replace("−", "-")
    if compact == "illegible":
        return Printed(compact)
    if _EMPTY.fullmatch(compact):
        return Printed("—")
    parts = _CELL.fullmatch(compact)
    number = parts["number"] if parts else ""
    # Where cells are parted by semicolons, a point too may set off the thousands.
    doubtful = "[,.]" if delimiter == ";" else ","
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}{doubtful}\d{{3}}", number):
        raise InputError(
            f"{where}: {cell.strip()!r} could be thousands or decimals. "
            "Drop the separator, or add a zero to the decimals."
        )
    if not parts or len(re.findall("[.,]", number)) > 1:
        raise InputError(
            f"{where}: cannot read {cell.strip()!r}. Write a number such as 2.45 or > 47282 (4), "
            "the word illegible, or nothing."
        )
    number, unsolved = number.replace(",", "."), int(parts["unsolved"] or 0)
    shown = f"{int(number):,}" if number.isdigit() else number
    text = "> " * bool(parts["bound"]) + shown + f" ({unsolved})" * bool(unsolved)
    return Printed(text, float(number), unsolved)


def _plain(label: str) -> str:
    """A label without what a spreadsheet may have done to it."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(plain_spaces(label).split()).casefold())
