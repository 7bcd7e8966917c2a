"""The LP format of CPLEX, as modelling tools and people write it."""

import math
import re
from contextlib import suppress

from globopt.files import plain_spaces
from globopt.programs.formats import lp_scanner as piece
from globopt.programs.formats.builder import ProgramBuilder
from globopt.programs.formats.errors import (
    LineError,
    MalformedError,
    NotLinearError,
    not_continuous,
    quoted,
)
from globopt.programs.formats.lp_names import check_is_no_formula
from globopt.programs.formats.lp_scanner import CONSTANT, LpScanner, direction_of, limit_of
from globopt.programs.formats.lp_sections import Section, sections_of, without_comments
from globopt.programs.formats.numbers import check_limits, decimal_sum

_SYMBOLS = str.maketrans({"−": "-"} | dict.fromkeys("≤≦⩽", "<=") | dict.fromkeys("≥≧⩾", ">="))
_NOT_LINEAR = {
    "general": "general constraints",
    "sos": "special ordered sets (SOS)",
    "cuts": "cuts for integer variables",
    "piecewise": "piecewise-linear functions",
}
_WORD = re.compile(r"\s*+(\S+)")
_SPACED_NAME = re.compile(r"(\b[^\W\d]\w*+(?:\xa0\w++)+)")

Limit = tuple[int, float]
"""The direction of a comparison, as `direction_of` gives it, and the number on its right."""


def read_lp_format(text: str) -> ProgramBuilder:
    try:
        return _Reader(plain_spaces(text)).read()
    except MalformedError:
        # PuLP leaves a no-break space in a name, where it would replace a plain one.
        if "\xa0" in text:
            parts = _SPACED_NAME.split(text)
            parts[::2] = map(plain_spaces, parts[::2])
            with suppress(LineError):
                return _Reader("".join(parts)).read()
        raise


class _Reader:
    def __init__(self, text: str) -> None:
        self._builder = ProgramBuilder()
        self._scanner = LpScanner(without_comments(text.translate(_SYMBOLS)))

    def read(self) -> ProgramBuilder:
        scanner = self._scanner
        try:
            sections = list(sections_of(scanner.text))
            first = sections[0] if sections else Section("", "", 0, 0)
            if first.kind != "objective" or scanner.text.split(None, 1)[0][:3] != first.keyword[:3]:
                raise scanner.refusal("Minimize or Maximize")
            for section in sections:
                scanner.at, scanner.end = section.start, section.end
                self._read_section(section, is_first=section is first)
            if sections[-1].kind != "end":
                raise scanner.refusal("End")
            self._check_names()
        except LineError as error:
            error.line = scanner.line_at(scanner.at)
            raise
        return self._builder

    def _read_section(self, section: Section, is_first: bool) -> None:
        scanner = self._scanner
        if is_first:
            self._read_objective(section)
        elif section.kind == "objective":
            raise NotLinearError("several objectives")
        elif section.kind == "end":
            if section.end < len(scanner.text) or not scanner.sees(piece.END):
                raise MalformedError("End must be the last word of the file.")
        elif section.kind not in ("rows", "bounds") and (word := scanner.take(_WORD)):
            what = _NOT_LINEAR.get(section.kind)
            raise NotLinearError(what) if what else not_continuous(word[1])
        elif scanner.sees(piece.END) and section.keyword in scanner.first_places:
            raise MalformedError(f"{section.keyword} could be a section or a variable: rename it.")
        while not scanner.sees(piece.END):
            (self._read_row if section.kind == "rows" else self._read_bound)()

    def _read_objective(self, section: Section) -> None:
        builder, scanner = self._builder, self._scanner
        scanner.take(piece.LABEL)
        builder.maximize, builder.costs = section.keyword[:3].lower() == "max", scanner.take_sum()
        builder.offset = builder.costs.pop(CONSTANT, 0.0)
        for name in builder.costs:
            builder.add_variable(name)
        scanner.need(piece.END, "+, - or Subject To")

    def _read_row(self) -> None:
        builder, scanner = self._builder, self._scanner
        scanner.take(piece.LABEL)
        limits = self._leading_limit()
        start = scanner.at
        if limits and (last := scanner.take(piece.LAST_LIMIT)):  # no variables, as in 0 >= -5
            terms, limits = {CONSTANT: limits[0][1]}, [(-limits[0][0], limit_of(last))]
        elif (terms := scanner.take_sum()) and limits and not scanner.sees(piece.COMPARISON):
            scanner.need(piece.ROW_END, "+, - or a comparison")
        else:
            if limits and "\n" in scanner.text[start : scanner.at].strip():
                raise MalformedError("this could be one row or two: keep a range on one line.")
            direction = direction_of(scanner.need(piece.COMPARISON, "+, - or a comparison"))
            last = scanner.need(piece.LAST_LIMIT, "one number, with every variable on the left,")
            limits.append((direction, limit_of(last)))
        constant = terms.pop(CONSTANT, 0.0)
        lower, upper = _interval([(way, decimal_sum([side, -constant])) for way, side in limits])
        for name, value in terms.items():
            builder.add_variable(name)
            builder.add_entry(len(builder.row_limits), name, value)
        builder.row_limits.append(
            (-math.inf if lower is None else lower, math.inf if upper is None else upper)
        )

    def _read_bound(self) -> None:
        builder, scanner = self._builder, self._scanner
        limits = self._leading_limit()
        name = scanner.need(piece.VARIABLE, "a bound, such as 0 <= x <= 5 or x free,")["name"]
        if name not in scanner.first_places:
            scanner.note(name)
        if not limits and scanner.take(piece.FREE):
            limits = [(-1, -math.inf), (1, math.inf)]
        elif not limits or scanner.sees(piece.COMPARISON):
            direction = direction_of(scanner.need(piece.COMPARISON, "a comparison or free"))
            limits.append((direction, limit_of(scanner.need(piece.LIMIT, "a number"))))
        for bounds, bound in zip((builder.lower, builder.upper), _interval(limits), strict=True):
            if bound is not None:
                if math.isfinite(before := bounds.get(name, math.inf)) and before != bound:
                    builder.notices.append(f"a later bound of {name} replaces its {before:g}.")
                bounds[name] = bound

    def _leading_limit(self) -> list[Limit]:
        found = self._scanner.take(piece.LEADING_LIMIT)
        return [(-direction_of(found), limit_of(found))] if found else []

    def _check_names(self) -> None:
        builder, scanner = self._builder, self._scanner
        for name, place in scanner.first_places.items():
            scanner.at = place
            check_is_no_formula(name, scanner.first_places)
            if name not in builder.variables:
                builder.notices.append(
                    f"{quoted(name)} has a bound, but is in no row or objective."
                )
                builder.add_variable(name)
            if builder.upper.get(name, 0) < 0 and name not in builder.lower:
                builder.notices.append(f"{name} keeps the lower bound 0, which is above its upper.")


def _interval(limits: list[Limit]) -> tuple[float | None, float | None]:
    if len(limits) == 2 and limits[0][0] * limits[1][0] != -1:
        raise MalformedError("the two comparisons of a range must both be <= or both be >=.")
    lower = next((side for direction, side in limits if direction <= 0), None)
    upper = next((side for direction, side in limits if direction >= 0), None)
    check_limits(lower or 0, upper or 0)
    return lower, upper
