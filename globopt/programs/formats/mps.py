"""The MPS format, free or fixed."""

import math
import re
from collections.abc import Callable, Iterator

from globopt.programs.formats import mps_lines
from globopt.programs.formats.builder import ProgramBuilder
from globopt.programs.formats.errors import (
    LineError,
    MalformedError,
    NotLinearError,
    not_continuous,
    quoted,
)
from globopt.programs.formats.mps_bounds import BoundsReader
from globopt.programs.formats.mps_objective import ObjectiveReader
from globopt.programs.formats.numbers import check_limits, decimal_sum, read_number

_MARKER = re.compile(r"(?i)'MARKER'|\bMARKER\W+INT(ORG|END)\b")


def read_mps(text: str) -> ProgramBuilder:
    """A file does not say which format it has. Of two refusals, the later is the true one."""
    refusals = []
    for fields_of in (str.split, mps_lines.fixed_fields):
        reader = _Reader(fields_of)
        try:
            return reader.read(text)
        except LineError as error:
            error.line = error.line or reader.line
            refusals.append((reader.line, error))
    raise max(refusals, key=lambda refusal: refusal[0])[1]


class _Reader:
    def __init__(self, fields_of: Callable[[str], list[str]]) -> None:
        self.line, self._fields_of = 0, fields_of
        self._builder, self._objective = ProgramBuilder(), ObjectiveReader()
        self._section, self._is_integer = "", False
        self._types: dict[str, str] = {}
        self._places: dict[str, int] = {}
        self._column, self._rows_of_column = "", set[str]()
        self._vectors: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._set_names: dict[str, str] = {}
        self._bounds = BoundsReader(self._builder)

    def read(self, text: str) -> ProgramBuilder:
        for number, line in enumerate(text.split("\n"), start=1):
            self.line, words = number, line.split()
            if not words:
                continue
            if line[0] == "*" or (words[0][0] == "*" and not self._types):
                self._objective.read_comment(line)
            elif self._section == "ENDATA":
                if words[0].upper() in mps_lines.SECTIONS - {"NAME"} and not line[0].isspace():
                    self._start(words, line)
            elif mps_lines.is_header(line, words, self._section):
                self._start(words, line)
            else:
                self._read_data(words, line)
        return self._finished()

    def _start(self, words: list[str], line: str) -> None:
        header = words[0].upper()
        if self._section == "ENDATA":
            if header in mps_lines.NOT_LINEAR:
                raise NotLinearError(mps_lines.NOT_LINEAR[header])
            raise MalformedError(f"{header} follows ENDATA, which must come last.")
        if header not in mps_lines.SECTIONS and header != "ENDATA":
            raise MalformedError(f"{quoted(words[0])} is not a known section.")
        self._objective.start(header)
        self._section = header
        if header == "NAME":
            self._objective.read_comment(line)
        elif header not in mps_lines.NOT_LINEAR and len(words) > 1:
            self._read_data(words[1:], line)

    def _read_data(self, words: list[str], line: str) -> None:
        section = self._section
        if section in ("", "NAME", "OBJNAME", *mps_lines.SENSES):
            self._objective.read(section, " ".join(words))
            return
        if section in mps_lines.NOT_LINEAR:
            if section in mps_lines.QUADRATIC and re.fullmatch(r"[-+0.]+([eE].*)?", words[-1]):
                return
            raise NotLinearError(mps_lines.NOT_LINEAR[section])
        if section == "COLUMNS" and "MARKER" in line.upper() and _MARKER.search(line):
            self._read_marker(words[-1].strip("'\"").upper())
            return
        fields = self._fields_of(line)
        if "$" in line:
            fields = mps_lines.without_comment(fields, self._types, self._builder.variables)
        if section == "COLUMNS":
            self._read_column(fields)
        elif section == "BOUNDS":
            self._check_set(self._bounds.read(fields, self.line))
        elif section in self._vectors:
            self._read_vector(fields)
        else:
            self._read_row(fields)

    def _read_row(self, fields: list[str]) -> None:
        if fields[0] == "N" and len(fields) == 6:
            raise NotLinearError("several objectives")
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise MalformedError("a row takes a type, which is N, L, G or E, and then a name.")
        kind, name = fields[0].upper(), fields[1]
        if name in self._types:
            raise MalformedError(f"there is a row {quoted(name)} already.")
        self._types[name] = kind
        if kind == "N":
            self._objective.add_row(name)
        else:
            self._places[name] = len(self._places)

    def _read_marker(self, marker: str) -> None:
        if marker not in ("INTORG", "INTEND"):
            raise NotLinearError("special ordered sets (SOS) or other marked variables")
        self._is_integer = marker == "INTORG"

    def _read_column(self, fields: list[str]) -> None:
        name, builder = fields[0], self._builder
        if self._is_integer:
            raise not_continuous(name)
        if name != self._column:
            if name in builder.variables:
                raise MalformedError(f"{quoted(name)} came before: keep its lines together.")
            builder.add_variable(name)
            self._column, self._rows_of_column = name, set()
        for row, word in self._pairs(fields[1:]):
            if value := read_number(word):
                if row in self._rows_of_column:
                    raise MalformedError(f"{quoted(name)} is in {quoted(row)} twice: keep one.")
                self._rows_of_column.add(row)
                if row in self._places:
                    builder.add_entry(self._places[row], name, value)
                else:
                    self._objective.rows[row][name] = value

    def _read_vector(self, fields: list[str]) -> None:
        if len(fields) % 2:
            self._check_set(fields.pop(0))
        vector = self._vectors[self._section]
        for row, word in self._pairs(fields):
            if self._section == "RANGES" and row not in self._places:
                raise MalformedError(f"{quoted(row)} is of type N, which takes no range.")
            value = read_number(word, may_be_infinite=row in self._places)
            if vector.setdefault(row, value) != value:
                raise MalformedError(f"{quoted(row)} is in {self._section} twice: keep one.")
            if row in self._places and math.isinf(self._vectors["RHS"].get(row, 0)):
                check_limits(*self._limits(row))

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, str]]:
        if not fields or len(fields) % 2:
            raise MalformedError(f"{self._section} takes a name, then pairs of row and number.")
        for place in range(0, len(fields), 2):
            if fields[place] not in self._types:
                raise MalformedError(f"the row {quoted(fields[place])} is not in ROWS.")
            yield fields[place], fields[place + 1]

    def _check_set(self, name: str) -> None:
        """Some readers take the first set alone, and others merge them all."""
        if name and (first := self._set_names.setdefault(self._section, name)) != name:
            raise MalformedError(
                f"{self._section} has two sets, {quoted(first)} and {quoted(name)}. "
                "Keep one, or give them one name if both apply."
            )

    def _limits(self, row: str) -> tuple[float, float]:
        kind, side = self._types[row], self._vectors["RHS"].get(row, 0.0)
        width = self._vectors["RANGES"].get(row)
        if width is None:
            return -math.inf if kind == "L" else side, math.inf if kind == "G" else side
        if kind == "L" or (kind == "E" and width < 0):
            return decimal_sum([side, -abs(width)]), side
        return side, decimal_sum([side, abs(width)])

    def _finished(self) -> ProgramBuilder:
        builder = self._builder
        builder.row_limits = [self._limits(row) for row in self._places]
        self._objective.write_to(builder, self._vectors["RHS"])
        self._bounds.check()
        return builder
