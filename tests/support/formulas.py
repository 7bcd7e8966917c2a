"""Generated formulas, each with an evaluation that does not pass through the parser."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from hypothesis import strategies as st

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)
_BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_FUNCTIONS = ["sin", "cos", "tan", "atan", "exp", "log", "sqrt", "tanh"]


class Expression(NamedTuple):
    text: str
    """With no more brackets than precedence needs."""
    rank: int
    value: Callable
    """Takes a module of functions, such as numpy, and then x and y."""

    def at(self, rank):
        return self.text if self.rank >= rank else f"({self.text})"


def _binary(sign, a, b):
    rank = _SUM if sign in "+-" else _PRODUCT
    text = f"{a.at(rank)} {sign} {b.at(rank + 1)}"
    return Expression(text, rank, lambda *at: _BINARY[sign](a.value(*at), b.value(*at)))


def _power(a, exponent):
    return Expression(f"{a.at(_ATOM)}^{exponent}", _POWER, lambda *at: a.value(*at) ** exponent)


def _negation(a):
    return Expression(f"-{a.at(_SIGNED)}", _SIGNED, lambda *at: -a.value(*at))


def _absolute(a):
    return Expression(f"abs({a.text})", _ATOM, lambda *at: abs(a.value(*at)))


def _call(name, a):
    return Expression(f"{name}({a.text})", _ATOM, lambda *at: getattr(at[0], name)(a.value(*at)))


def _number(text):
    return Expression(text, _ATOM, lambda module, x, y: module.float64(text))


def expressions(functions=_FUNCTIONS, max_leaves=8):
    x = Expression("x", _ATOM, lambda module, x, y: module.float64(x))
    y = Expression("y", _ATOM, lambda module, x, y: module.float64(y))
    return st.recursive(
        st.sampled_from([x, y, x, y, *map(_number, ["2", "0.1", "3.5", "1e-2"])]),
        lambda parts: st.one_of(
            st.builds(_binary, st.sampled_from(list(_BINARY)), parts, parts),
            st.builds(_binary, st.sampled_from(list(_BINARY)), parts, parts),
            st.builds(_power, parts, st.sampled_from([2, 3, -1, -2, 1.5])),
            st.builds(_negation, parts) | st.builds(_absolute, parts),
            st.builds(_call, st.sampled_from(functions), parts),
        ),
        max_leaves=max_leaves,
    )
