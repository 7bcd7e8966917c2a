"""How a search's workers are arranged: what a solver needs, and a backend provides."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Shape:
    branches: tuple[int, ...] = ()
    """The children of a node at each level of a tree, from the root. All are above 1."""

    batch: int = 1
    """The trials that a leaf makes in step."""

    @property
    def width(self) -> int:
        """The most trials under way at once."""
        return math.prod(self.branches) * self.batch

    @property
    def nodes(self) -> int:
        """1 + π₁ + π₁π₂ + …"""
        return 1 + self.branches[0] * self.child.nodes if self.branches else 1

    def on(self, workers: int) -> "Shape":
        """What so many workers can run at once. If they are too few, children take turns."""
        return self if workers >= self.width else Shape(batch=self.batch)

    @property
    def child(self) -> "Shape":
        return Shape(self.branches[1:], self.batch)
