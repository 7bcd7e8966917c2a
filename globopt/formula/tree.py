"""A formula as a tree, stored flat so that no walk over it needs recursion."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

CONSTANTS = {"pi": math.pi, "e": math.e}

# Every operation that a tree can hold, with its meaning.
OPERATIONS: dict[str, np.ufunc] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "negate": np.negative,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.absolute,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}


class Node(NamedTuple):
    operation: str
    """One of `OPERATIONS`, or "number" or "variable"."""
    operands: tuple[int, ...] = ()
    """The places of earlier nodes."""
    text: str = ""
    """A variable's name, a constant's, or a number's exact digits."""
    value: float | None = None
    """Rounded, if the node depends on no variable."""


@dataclass(frozen=True)
class Formula:
    nodes: tuple[Node, ...]
    """Operands first and the root last. Equal subtrees are one node."""
    variables: tuple[str, ...]
    """In the order of a point's coordinates."""

    def negated(self) -> "Formula":
        value = self.nodes[-1].value
        root = Node("negate", (len(self.nodes) - 1,), value=None if value is None else -value)
        return Formula((*self.nodes, root), self.variables)


class TreeBuilder:
    """Collects nodes, and names each by its place."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._places: dict[Node, int] = {}

    def number(self, text: str) -> int:
        return self._place(Node("number", text=text, value=CONSTANTS.get(text) or float(text)))

    def variable(self, name: str) -> int:
        return self._place(Node("variable", text=name))

    def apply(self, operation: str, *operands: int) -> int:
        values = [self.nodes[operand].value for operand in operands]
        with np.errstate(all="ignore"):
            value = None if None in values else float(OPERATIONS[operation](*np.array(values)))
        return self._place(Node(operation, operands, value=value))

    def _place(self, node: Node) -> int:
        if node not in self._places:
            self._places[node] = len(self.nodes)
            self.nodes.append(node)
        return self._places[node]
