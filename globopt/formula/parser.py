"""From tokens to a tree. Where people would read a formula in two ways, it is refused.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom [superscript] ["^" signed]
atom    = number | variable | "(" sum ")" | "|" sum "|" | function [whole power] arguments
"""

import math
import re
from functools import reduce
from typing import NoReturn

from globopt.formula.tokens import FormulaError, Token, Tokenizer, error_at
from globopt.formula.tree import Formula, TreeBuilder

MAX_LENGTH, MAX_DEPTH = 10_000, 100

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_OPERATORS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_DECIMAL_COMMA = "write a decimal with a point, as in 1.5"


def parse(text: str) -> Formula:
    """Raises `FormulaError`, a `ValueError`, for anything but a formula."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"A formula has at most {MAX_LENGTH:,} characters, not {len(text):,}.")
    if not text.strip():
        raise FormulaError("The formula is empty: type one such as x^2 + sin(y).")
    return _Parser(text).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokenizer, self._tree = text, Tokenizer(text), TreeBuilder()
        self._tokens = list(self._tokenizer.tokens())
        self._place = self._depth = 0
        self._open: list[str] = []
        self._end_of_doubtful_power = -1

    def formula(self) -> Formula:
        self._sum()
        self._close("end")
        return Formula(tuple(self._tree.nodes), self._tokenizer.variables())

    def _sum(self) -> int:
        total = self._product()
        while sign := self._take("+", "-"):
            total = self._apply(sign, _OPERATORS[sign.kind], total, self._product())
        return total

    def _product(self) -> int:
        total, has_just_divided = self._signed(), False
        while True:
            if sign := self._take("*", "/"):
                total = self._apply(sign, _OPERATORS[sign.kind], total, self._signed())
                has_just_divided = sign.kind == "/"
            elif self._starts_a_factor():
                self._check_product_without_a_sign(has_just_divided)
                total = self._apply(self._next, "multiply", total, self._signed())
            else:
                return total

    def _signed(self) -> int:
        first, is_negative = self._next, False
        if self._depth > MAX_DEPTH:
            self._refuse(f"brackets and powers nest at most {MAX_DEPTH} deep")
        while sign := self._take("+", "-"):
            is_negative ^= sign.kind == "-"
        self._depth += 1
        power = self._power()
        self._depth -= 1
        return self._apply(first, "negate", power) if is_negative else power

    def _power(self) -> int:
        base = self._atom()
        if raised := self._take("superscript"):
            base = self._apply(raised, "pow", base, self._number(raised))
            if self._next.kind == "^":
                self._refuse("a power of a power needs brackets")
        if not (sign := self._take("^")):
            return base
        exponent = self._signed()
        # x^2y is x²y to everyone, but e^2x and x^yz are often meant as one power.
        is_plain = self._last.kind == "number" and self._tree.nodes[base].value is None
        if not is_plain and self._last.kind in ("number", "variable"):
            self._end_of_doubtful_power = self._last.end
        return self._apply(sign, "pow", base, exponent)

    def _atom(self) -> int:
        if token := self._take("number"):
            return self._number(token)
        if token := self._take("variable"):
            return self._tree.variable(token.text)
        if token := self._take("function"):
            return self._call(token)
        if not (token := self._take(*_CLOSING)):
            self._refuse("a number, a variable or a bracket should stand here")
        self._open.append(token.kind)
        inside = self._sum()
        self._close(_CLOSING[self._open.pop()], token)
        return self._apply(token, "abs", inside) if token.kind == "|" else inside

    def _call(self, function: Token) -> int:
        power = self._take("superscript") or (self._take("^") and self._next)
        if power:  # as in sin²(x). sin⁻¹ could be an inverse or a reciprocal.
            if not power.text.isdigit():
                self._refuse("put this power after the bracket, as in sin(x)^2", power)
            self._place += power is self._next
        name, arguments = function.text, self._arguments(function)
        needed = 2 if name in ("min", "max", "pow") else 1
        if len(arguments) < needed or (len(arguments) > needed and name not in ("min", "max")):
            count = "one argument" if needed == 1 else "two arguments"
            self._refuse(f"{name} takes {count}, not {len(arguments)}", function)
        if name == "cot":
            cos, sin = (self._apply(function, part, *arguments) for part in ("cos", "sin"))
            value = self._apply(function, "divide", cos, sin)
        elif needed == 2:
            value = reduce(lambda a, b: self._apply(function, name, a, b), arguments)
        else:
            value = self._apply(function, name, *arguments)
        return self._apply(power, "pow", value, self._number(power)) if power else value

    def _arguments(self, function: Token) -> list[int]:
        if not (bracket := self._take("(", "[", "{")):
            # "sin x + 1" is clear, while "sin 2x" and "sin x/2" are not.
            after = self._tokens[min(self._place + 1, len(self._tokens) - 1)]
            ends_there = after.kind in ("+", "-", ",", ")", "]", "}", "end")
            if self._next.kind not in ("number", "variable") or not ends_there:
                self._refuse(f"put the argument in brackets, as in {function.text}(x)", function)
            return [self._atom()]
        self._open.append(bracket.kind)
        arguments, commas = [self._sum()], []
        while comma := self._take(","):
            commas.append(comma)
            arguments.append(self._sum())
        self._close(_CLOSING[self._open.pop()], bracket)
        if len(arguments) > (2 if function.text in ("min", "max", "pow") else 1):
            for comma in filter(self._stands_between_digits, commas):
                self._refuse(f"{_DECIMAL_COMMA}, or put a space after this comma", comma)
        return arguments

    def _number(self, token: Token) -> int:
        number = self._tree.number(token.text)
        value = self._tree.nodes[number].value
        is_lost = value == 0 and re.match(r"[0.]*[1-9]", token.text)
        if is_lost or value in (math.inf, -math.inf):
            self._refuse("this number is beyond the range of floating point", token)
        return number

    def _apply(self, token: Token, operation: str, *operands: int) -> int:
        if operation == "pow" and self._tree.nodes[operands[0]].text == "e":
            operation, operands = "exp", operands[1:]
        result = self._tree.apply(operation, *operands)
        if not math.isfinite(self._tree.nodes[result].value or 0):
            self._refuse("this constant is too large, or has no real value", token)
        return result

    def _starts_a_factor(self) -> bool:
        if self._next.kind == "|":
            return self._open[-1:] != ["|"]
        return self._next.kind in ("number", "variable", "function", *_CLOSING)

    def _check_product_without_a_sign(self, has_just_divided: bool) -> None:
        last, factor = self._last, self._next
        if (factor.kind == "number" and not factor.text.isalpha()) or last.kind == "|":
            self._refuse("an operator is missing")
        if has_just_divided:
            self._refuse("this could multiply or divide. Add brackets, as in 1/(2x) or (1/2)x")
        if factor.start == self._end_of_doubtful_power:
            self._refuse("this could be part of the power. Add brackets, as in e^(2x), or a *")
        if last.kind == "variable" and factor.kind in "([" and last.text[0] not in "xyzXYZ":
            self._refuse(f"there is no function {last.text}. For a product, add a *", last)

    def _close(self, kind: str, opening: Token | None = None) -> None:
        if self._take(kind):
            return
        if self._next.kind == ",":
            is_decimal = self._stands_between_digits(self._next)
            self._refuse(_DECIMAL_COMMA if is_decimal else "a comma parts a function's arguments")
        if opening and self._next.kind == "end":
            self._refuse(f"this {opening.kind} is never closed", opening)
        if self._next.kind == "superscript":
            self._refuse("a power of a power needs brackets")
        self._refuse(f"{kind} should stand here" if opening else "this closes nothing")

    def _stands_between_digits(self, comma: Token) -> bool:
        return bool(re.fullmatch(r"\d,\d", self._text[comma.start - 1 : comma.end + 1]))

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    @property
    def _last(self) -> Token:
        return self._tokens[self._place - 1]

    def _take(self, *kinds: str) -> Token | None:
        if self._next.kind not in kinds:
            return None
        self._place += 1
        return self._last

    def _refuse(self, advice: str, token: Token | None = None) -> NoReturn:
        raise error_at(self._text, (token or self._next).start, advice)
