"""A printed table from a CSV file, however a spreadsheet saved it."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from globopt.errors import InputError

_CELL = re.compile(r"(?P<bound>>)?(?P<number>[+-]?[\d.,]*\d(e[+-]?\d+)?)(\((?P<unsolved>\d+)\))?")
_WITHOUT_A_NUMBER = {"": "—", "-": "—", "–": "—", "—": "—", "illegible": "illegible"}


@dataclass(frozen=True)
class Printed:
    text: str
    value: float = math.nan
    unsolved: int = 0


def read_printed(
    text: str, source: str, rows: Sequence[str], columns: Sequence[str]
) -> dict[tuple[str, str], Printed]:
    """The cells under these headings. Rows are named in the first column that is in use."""
    delimiter, header, lines = _from_the_header_on(text, source, columns)
    places = {column: header.index(_plain(column)) for column in columns}
    cells = {}
    for row in rows:
        found = [(n, line) for n, line in lines if _plain(line[0]) == _plain(row)]
        if len(found) != 1:
            raise InputError(f"{source} must have one row named {row!r}, and has {len(found)}.")
        number, line = found[0]
        if len(line) < len(header) or any(cell.strip() for cell in line[len(header) :]):
            raise InputError(
                f"{source}, line {number}, has {len(line)} cells under {len(header)} headings: "
                "keep one cell to a heading, and write decimals with a point."
            )
        for column, place in places.items():
            cells[row, column] = _read_cell(line[place], delimiter, f"{source}, line {number}")
    return cells


def _from_the_header_on(
    text: str, source: str, columns: Sequence[str]
) -> tuple[str, list[str], list[tuple[int, list[str]]]]:
    """Finding the headings settles the delimiter too, and passes over any title or margin."""
    wanted = {_plain(column) for column in columns}
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, line) for line in reader]
        except csv.Error:
            continue
        for index, (_, line) in enumerate(lines):
            header = [_plain(cell) for cell in line]
            if wanted <= set(header[1:]):
                if twice := [name for name in wanted if header[1:].count(name) > 1]:
                    raise InputError(f"{source} has two columns headed {twice[0]!r}.")
                first_heading = min(header.index(name, 1) for name in wanted)
                margin = min(first_heading - 1, next(k for k, name in enumerate(header) if name))
                while not header[-1]:
                    header.pop()
                below = [(n, cells[margin:]) for n, cells in lines[index + 1 :] if cells[margin:]]
                return delimiter, ["", *header[margin + 1 :]], below
    raise InputError(
        f"{source} has no header row with a column of row names and then {', '.join(columns)}."
    )


def _read_cell(cell: str, delimiter: str, where: str) -> Printed:
    compact = re.sub(r"[\s']", "", cell).lower().replace("−", "-")
    if compact in _WITHOUT_A_NUMBER:
        return Printed(_WITHOUT_A_NUMBER[compact])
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
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(label.split()).casefold())
