"""A table, and its three written forms. In each, a name stays text whatever it holds."""

import re
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from globopt.report.latex import latex_table

# An underscore inside a word, a bracket with no link after it and a lone ">" are plain already.
_MARKDOWN_ACTIVE = re.compile(r"[\\`*|<&~$#]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[:])|^>(?! \d)")
_NUMBER_LIKE = re.compile(r"(> |≤ -?|[+-])?\d[\d,.e+-]*%?( .*)?|—|∞|illegible|left out")


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """The stem of its files."""
    caption: str
    header: list[str]
    rows: list[list[str]]
    unrounded: pd.DataFrame | None = None
    """The same content unrounded, a number to a cell, for the CSV."""

    @property
    def is_numeric(self) -> list[bool]:
        columns = zip(*self.rows, strict=True)
        return [all(_NUMBER_LIKE.fullmatch(cell) for cell in column) for column in columns]

    def without_blanks(self) -> Self:
        """Drop the empty columns, and put a dash in any other empty cell."""
        kept = [place for place in range(len(self.header)) if any(row[place] for row in self.rows)]
        rows = [[row[place] or "—" for place in kept] for row in self.rows]
        return replace(self, header=[self.header[place] for place in kept], rows=rows)

    def markdown(self) -> str:
        cells = [[markdown_text(cell) for cell in row] for row in [self.header, *self.rows]]
        cells.insert(1, ["---:" if numeric else "---" for numeric in self.is_numeric])
        return "\n".join(f"| {' | '.join(row)} |" for row in cells)

    def latex(self, report: str = "") -> str:
        """The label is `tab:report:name`, so that one paper can hold tables of many reports."""
        label = ":".join(["tab", *map(_label_text, filter(None, [report, self.name]))])
        return latex_table(self.caption, label, self.header, self.rows, self.is_numeric)

    def csv(self) -> str:
        frame = self.unrounded
        if frame is None:
            frame = pd.DataFrame(self.rows, columns=self.header)
        text: str = frame.rename(columns=_inert).map(_inert).to_csv(index=False)
        # Without the mark, Excel reads anything but ASCII in the local code page.
        return text if text.isascii() else "\ufeff" + text


def markdown_text(text: str) -> str:
    return _MARKDOWN_ACTIVE.sub(r"\\\g<0>", _one_line(text))


def _label_text(text: str) -> str:
    """Other characters go by their code, so that different names keep different labels."""
    return re.sub(r"[^A-Za-z0-9_-]", lambda found: f".{ord(found[0]):x}.", text)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    is_formula = isinstance(cell, str) and re.match(r"\s*[=@+-](?![\d.]+(e[+-]?\d+)?$)", cell)
    return f"'{cell}" if is_formula else cell
