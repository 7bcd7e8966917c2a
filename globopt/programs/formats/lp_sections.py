"""An LP file's sections. A keyword may also be the name of a variable or a row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from globopt.programs.formats.numbers import UNSIGNED_NUMBER

COMMENT = r"\\.*|/\*(?s:.*?)(?:\*/|\Z)"
SENSE = r"(?:min|max)(?:imi[sz]e|imum)?"
_KINDS = {
    "objective": SENSE,
    # Lazy rows bind like any others. Only a solver's handling of them differs.
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy[ \t]+constraints",
    "bounds": r"bounds?",
    "general": r"general[ \t]+constraints?|gencons",
    "integer": r"generals?|gen|integers?|binary|binaries|bin|semi-continuous|semis?",
    "sos": r"sos[12]?",
    "cuts": r"user[ \t]+cuts",
    "piecewise": r"pwl(?:obj)?",
    "end": r"end",
}
_KEYWORD = re.compile(
    r"(?i)(?<!\S)(?:{})(?:[ \t]*:(?=[ \t]*\n)|(?![^\s:+-]))".format(
        "|".join(f"(?P<{kind}>{words})" for kind, words in _KINDS.items())
    )
)
_MAY_RUN_ON = ("objective", "rows", "bounds")
_AWAITS_A_NAME = re.compile(rf"(?:[-+*:<>=]|(?<![\w.]){UNSIGNED_NUMBER})$")
_ENDS_A_ROW = re.compile(rf"[<>=][-+\s]*{UNSIGNED_NUMBER}$")
_FOLLOWS_A_NAME = re.compile(r"(?i)[:<>=]|free\b")
_NEARBY = 80


@dataclass(frozen=True)
class Section:
    kind: str
    keyword: str
    start: int
    """Where the keyword ends."""
    end: int


def without_comments(text: str) -> str:
    """The lines keep their numbers. A semicolon at the end of one goes too."""
    text = re.sub(COMMENT, lambda comment: " " + "\n" * comment[0].count("\n"), text)
    return re.sub(r"(?m);[ \t]*+$", "", text)


def sections_of(text: str) -> Iterator[Section]:
    headers: list[re.Match[str]] = []
    kinds: set[str | None] = set()
    last_word_ends = len(text.rstrip())
    for found in _KEYWORD.finditer(text):
        is_last = found.lastgroup == "end" and found.end() == last_word_ends
        if not headers or is_last or _is_header(found, headers[-1], found.lastgroup not in kinds):
            headers.append(found)
            kinds.add(found.lastgroup)
    ends = [*(header.start() for header in headers[1:]), len(text)]
    for header, end in zip(headers, ends, strict=False):
        kind = str(header.lastgroup)
        yield Section(kind, header[kind], header.end(), end)


def _is_header(found: re.Match[str], previous: re.Match[str], is_first_of_kind: bool) -> bool:
    text, (start, end) = found.string, found.span()
    before = text[max(0, start - _NEARBY) : start].rpartition("\n")[2].strip()
    after = text[end : end + _NEARBY].partition("\n")[0].strip()
    is_awaited = is_first_of_kind and found.lastgroup in _MAY_RUN_ON
    if len(found[0].rstrip(": \t").split()) > 1:
        return True
    if found[0].endswith(":"):  # "Bounds:" alone on a line, unless it labels a section's first line
        return is_awaited and not before and bool(text[previous.end() : start].strip())
    if _FOLLOWS_A_NAME.match(after) or (after.startswith(("+", "-")) and not is_awaited):
        return False
    return not _AWAITS_A_NAME.search(before) or bool(_ENDS_A_ROW.search(before))
