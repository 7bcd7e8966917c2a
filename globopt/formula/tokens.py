"""From a formula's text to its words and signs, however they were typed or pasted."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from globopt.errors import InputError
from globopt.formula.tree import CONSTANTS

# Each spelling with the name that the parser knows, Russian textbooks' among them.
FUNCTIONS = {
    spelling: spellings.split()[0]
    for spellings in [
        *("sin", "cos", "tan tg", "cot ctg", "asin arcsin", "acos arccos", "atan arctan arctg"),
        *("sinh sh", "cosh ch", "tanh th", "exp", "log ln", "log2", "log10 lg"),
        *("sqrt √", "cbrt", "abs", "min", "max", "pow"),
    ]
    for spelling in spellings.split()
}

# One character for one, so that places hold. The letters are Cyrillic ones that pass for Latin.
_PLAIN = str.maketrans(
    "−–×·⋅∙∗÷₀₁₂₃₄₅₆₇₈₉хуеХУЕ\ufeff\u200b",
    "--*****/0123456789xyeXYE  ",
)
_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_LETTER = "[a-zA-Zα-ωΑ-Ω]"
_WORD = rf"{_LETTER}(?:{_LETTER}|[0-9_])*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    rf"|(?P<word>[xX]\[[0-9]+\]|√|{_WORD})"
    r"|(?P<sign>\*\*|[-+*/^,|()\[\]{}])"
    r"|(?P<stray>\S)"
)
_HEADING = re.compile(rf"\s*({_WORD})\s*\((\s*{_WORD}\s*(?:,\s*{_WORD}\s*)*)\)\s*=")
_VARIABLE = re.compile(rf"(?!e)({_LETTER})(?:[_\[]?([0-9]{{1,9}})\]?)?")
# What may run together without a sign, as in 2πxy or xsin(y). Any other word is a mistake.
_FACTOR = re.compile(
    "|".join([*sorted(FUNCTIONS, key=len, reverse=True), "pi", "π", "[xyz](?:_?[0-9]+)?"])
    + "|^e$|(?<=[xyz])e$"
)
_EXCERPT = 12


class FormulaError(InputError):
    """A mistake in a formula, which the message points at."""


class Token(NamedTuple):
    kind: str
    """One of "number", "superscript", "variable", "function" and "end", or else a sign itself."""
    text: str
    start: int
    end: int


def error_at(text: str, place: int, advice: str) -> FormulaError:
    rest = text[place:].strip()
    excerpt = repr(rest[:_EXCERPT] + "..." * (len(rest) > _EXCERPT))
    where = f"character {place + 1}, {excerpt}" if rest else "its end"
    return FormulaError(f"The formula has a mistake at {where}: {advice}.")


class Tokenizer:
    def __init__(self, text: str) -> None:
        self._text, self._plain = text, text.translate(_PLAIN)
        self._spellings: dict[str, str] = {}
        self._is_declared = False

    def tokens(self) -> Iterator[Token]:
        for found in _TOKEN.finditer(self._plain, self._after_heading()):
            kind, text = str(found.lastgroup), found[0]
            if kind == "stray":
                raise error_at(self._text, found.start(), f"{text!r} is no part of a formula")
            if kind == "word":
                yield from self._words(text, found.start())
            elif kind == "sign":
                yield Token("^" if text == "**" else text, text, *found.span())
            else:
                yield Token(kind, text.translate(_LOWERED), *found.span())
        yield Token("end", "", len(self._text), len(self._text))

    def variables(self) -> tuple[str, ...]:
        """As declared, or else by letter and then by number. Call it after `tokens`."""

        def rank(name: str) -> tuple[str, int]:
            return name[0], int(name[1:] or -1)

        names = self._spellings if self._is_declared else sorted(self._spellings, key=rank)
        return tuple(self._spellings[name] for name in names)

    def _after_heading(self) -> int:
        """Take the variables from an opening such as `f(x, y) =`."""
        heading = _HEADING.match(self._plain)
        if not heading or heading[1].lower() in FUNCTIONS:
            return 0
        for word in re.finditer(_WORD, heading[2]):
            name = _name_of(word[0])
            if name in (*FUNCTIONS, *CONSTANTS, "π", *self._spellings):
                raise error_at(self._text, heading.start(2) + word.start(), f"{word[0]} is taken")
            self._spellings[name] = word[0]
        self._is_declared = True
        return heading.end()

    def _words(self, word: str, start: int) -> Iterator[Token]:
        pieces = [word]
        if _name_of(word) not in self._spellings and not _VARIABLE.fullmatch(word.lower()):
            pieces = [word[slice(*found.span())] for found in _FACTOR.finditer(word.lower())]
            if "".join(pieces) != word:
                raise error_at(self._text, start, self._advice_on(word))
        for piece in pieces:
            yield Token(*self._meaning(piece, start), start, start + len(piece))
            start += len(piece)

    def _meaning(self, word: str, place: int) -> tuple[str, str]:
        name = _name_of(word).replace("π", "pi")
        if name in FUNCTIONS:
            return "function", FUNCTIONS[name]
        if name in CONSTANTS:
            return "number", name
        if self._is_declared and name not in self._spellings:
            raise error_at(self._text, place, f"{word} is not among the variables before the =")
        spelling = self._spellings.setdefault(name, word)
        if spelling[0] != word[0]:
            raise error_at(self._text, place, f"{spelling} and {word} may be one variable or two")
        return "variable", spelling

    def _advice_on(self, word: str) -> str:
        if nearest := get_close_matches(word.lower(), [*FUNCTIONS, *self._spellings], 1, 0.7):
            return f"the name is unknown. Perhaps it should be {nearest[0]}"
        return (
            "the name is unknown. A variable is a letter with an optional number, "
            "unless the formula opens with its names, as in f(width, height) = ..."
        )


def _name_of(word: str) -> str:
    """x1, X1, x_1 and x[1] are one name."""
    parts = _VARIABLE.fullmatch(word.lower())
    return f"{parts[1]}{int(parts[2])}" if parts and parts[2] else word.lower()
