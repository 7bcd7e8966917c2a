"""A table in LaTeX that fits its page.

Widths are reckoned in letters, for the text of an `article`. LaTeX shrinks what is still too wide.
"""

import re
from collections.abc import Iterator, Sequence

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break it would open an optional argument
    "*": "{*}",  # and so would this
    "†": r"\dag{}",
    "—": "---",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "\N{MINUS SIGN}": "$-$",
    "ε": r"$\varepsilon$",
    "ₙ": "$_n$",
    **{raised: f"$^{digit}$" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "⁻": "$^-$",
    "∞": r"$\infty$",
    "µ": r"$\mu$",
}
# In \footnotesize about 82 letters fill a line. A little shrinking reads better than more wrapping.
_LETTERS_TO_AIM_AT, _MOST_LETTERS, _LETTERS_BETWEEN_COLUMNS = 98, 102, 1.5
_SPARE_LETTERS = 10  # so that a full table does not put each word on a line of its own
_LONGEST_WORD, _MOST_LINES, _MOST_NAMING_COLUMNS = 30, 50, 3
# A bound's sign, a unit and a mark stay with their number, and an interval stays whole.
_WORD = re.compile(r"(?:[>≤] )?(?:\[[^\]]{,24}\]|\(n = \d+\)|\d\S* of \d\S*|\S+)(?: [%†])?")
_SHRUNK_IF_TOO_WIDE = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"

_Cell = list[str]
"""Its words, or once it is wrapped, its lines."""


def latex_table(
    caption: str,
    label: str,
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    is_numeric: Sequence[bool],
) -> str:
    """A table that is too wide or too long for one page is continued in further floats."""
    columns = [[_words(cell) for cell in column] for column in zip(header, *rows, strict=True)]
    sides = ["r" if numeric else "l" for numeric in is_numeric or [False] * len(header)]
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    heading = [rf"\caption{{{_escaped(' '.join(caption.split()))}}}", rf"\label{{{label}}}"]
    for places in _column_blocks(columns, _naming_columns(rows)):
        block, alignment = [columns[k] for k in places], "".join(sides[k] for k in places)
        wrapped = [
            [_wrapped(cell, width) for cell in column]
            for column, width in zip(block, _widths(block), strict=True)
        ]
        head, *body = zip(*wrapped, strict=True)
        for page in _pages(body, _MOST_LINES - max(map(len, head))):
            lines += [
                *(r"\begin{table}", r"\centering", *heading),
                *(r"\footnotesize\setlength{\tabcolsep}{3pt}", _SHRUNK_IF_TOO_WIDE),
                *(rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", _row(head, alignment, "b")),
                *(r"\midrule", *(_row(row, alignment, "t") for row in page), r"\bottomrule"),
                *(r"\end{tabular}}", r"\end{table}"),
            ]
            heading = [rf"\tablename~\ref{{{label}}}, continued\par\smallskip"]
    return "\n".join(lines) + "\n"


def _words(text: str) -> _Cell:
    words = _WORD.findall(" ".join(text.split()))
    return [
        word[k : k + _LONGEST_WORD] for word in words for k in range(0, len(word), _LONGEST_WORD)
    ]


def _wrapped(words: _Cell, width: int) -> _Cell:
    lines = words[:1] or [""]
    for word in words[1:]:
        if len(lines[-1]) + 1 + len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _least_width(column: list[_Cell]) -> int:
    return max((len(word) for cell in column for word in cell), default=0)


def _letters(widths: Sequence[int]) -> float:
    return sum(widths) + _LETTERS_BETWEEN_COLUMNS * len(widths)


def _widths(columns: list[list[_Cell]]) -> list[int]:
    """Narrow the headings first, and then the columns that have most to give."""
    lengths = [[len(" ".join(cell)) for cell in column] for column in columns]
    widths = [min(max(own), _LETTERS_TO_AIM_AT) for own in lengths]
    least = [_least_width(column) for column in columns]
    of_bodies = [max([floor, *own[1:]]) for floor, own in zip(least, lengths, strict=True)]
    aim = max(_LETTERS_TO_AIM_AT, _letters(least) + _SPARE_LETTERS)
    for floors in (of_bodies, least):
        while _letters(widths) > aim:
            slack = [width - floor for width, floor in zip(widths, floors, strict=True)]
            if max(slack) <= 0:
                break
            widths[slack.index(max(slack))] -= 1
    return widths


def _naming_columns(rows: Sequence[Sequence[str]]) -> int:
    """How many of the first columns it takes to tell the rows apart."""
    counts = range(1, _MOST_NAMING_COLUMNS + 1)
    return next(
        (k for k in counts if len({tuple(row[:k]) for row in rows}) == len(rows)), counts[-1]
    )


def _column_blocks(columns: list[list[_Cell]], naming: int) -> Iterator[list[int]]:
    """The places of the columns in each block. All start with those that name the rows."""
    least = [_least_width(column) for column in columns]
    block: list[int] = []
    for place in range(len(columns)):
        if len(block) > naming and _letters([least[k] for k in [*block, place]]) > _MOST_LETTERS:
            yield block
            block = block[:naming]
        block.append(place)
    if block:
        yield block


def _pages(rows: list[tuple[_Cell, ...]], room: int) -> Iterator[list[tuple[_Cell, ...]]]:
    page: list[tuple[_Cell, ...]] = []
    used = 0
    for row in rows:
        height = max(map(len, row))
        if page and used + height > room:
            yield page
            page, used = [], 0
        page.append(row)
        used += height
    yield page


def _row(cells: Sequence[_Cell], alignment: str, anchor: str) -> str:
    texts = []
    for lines, side in zip(cells, alignment, strict=True):
        text = r"\\".join(map(_escaped, lines))
        stacked = rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
        texts.append(stacked if len(lines) > 1 else text)
    return " & ".join(texts) + r" \\"


def _escaped(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
