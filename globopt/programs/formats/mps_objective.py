"""Which row of an MPS file is the objective, and its sense. Writers say so in many ways."""

import re

from globopt.programs.formats.builder import ProgramBuilder
from globopt.programs.formats.errors import MalformedError, quoted
from globopt.programs.formats.mps_lines import SENSES

_SENSE = re.compile(r"(?i)(max|min)(imi[sz](e|ation)|imum)?")
_PULP_SENSE = re.compile(r"(?i)\s*\*\s*SENSE\s*:\s*(m[ai]\S*)\s*")
_HINT = re.compile(r"(?i)\bmax(imi[sz](e|ation))?\b")
_MISSPELT_HEADER = re.compile(r"(?i)\b(max|obj)|sen[sc]e")


class ObjectiveReader:
    def __init__(self) -> None:
        self.rows: dict[str, dict[str, float]] = {}
        """The coefficients of each row of type N."""
        self._stated: dict[str, str] = {}
        self._awaited, self._is_hinted = "", False

    def add_row(self, name: str) -> None:
        self.rows[name] = {}

    def start(self, section: str) -> None:
        if self._awaited:
            raise MalformedError(f"{self._awaited} above has no value.")
        if section == "COLUMNS":
            self._name()
        self._awaited = section if section in (*SENSES, "OBJNAME") else ""

    def read(self, section: str, text: str) -> None:
        self._awaited = ""
        if section == "OBJNAME":
            self._state("name", text)
        elif section in SENSES:
            self._state_sense(text)
        elif _MISSPELT_HEADER.search(text):  # any other line above the sections is a title
            raise MalformedError(
                f"{quoted(text)} is in no section. Write OBJSENSE MAX to maximise, "
                "or start a comment with *."
            )

    def read_comment(self, line: str) -> None:
        if found := _PULP_SENSE.fullmatch(line):
            self._state_sense(found[1])
        elif not self.rows and _HINT.search(line):
            self._is_hinted = True

    def write_to(self, builder: ProgramBuilder, right_sides: dict[str, float]) -> None:
        name = self._name()
        builder.maximize = self._stated.get("sense") == "MAX"
        builder.costs, builder.offset = self.rows.get(name, {}), 0.0 - right_sides.get(name, 0.0)
        if len(self.rows) > 1 and "name" not in self._stated:
            builder.notices.append(
                f"the objective is {name}, the first row of type N. OBJNAME can name another."
            )
        if self._is_hinted and "sense" not in self._stated:
            builder.notices.append(
                "its heading speaks of a maximum, but without OBJSENSE MAX it is minimised."
            )

    def _name(self) -> str:
        name = self._stated.get("name", next(iter(self.rows), ""))
        if name and name not in self.rows:
            raise MalformedError(f"OBJNAME names {quoted(name)}, which is no row of type N.")
        return name

    def _state_sense(self, word: str) -> None:
        if not _SENSE.fullmatch(word):
            raise MalformedError(f"the objective's sense must be MAX or MIN, not {quoted(word)}.")
        self._state("sense", word[:3].upper())

    def _state(self, what: str, value: str) -> None:
        if (before := self._stated.setdefault(what, value)) != value:
            raise MalformedError(f"the objective's {what} is both {before} and {value}: keep one.")
