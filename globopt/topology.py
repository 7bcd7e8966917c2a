"""How a search's workers are arranged: what a solver needs, and a backend provides."""

import math
from dataclasses import dataclass

HANDOVER_SECONDS = 1e-6
"""To start a batch of trials on several threads and to see it end, as `make bench` measures it."""


@dataclass(frozen=True)
class Topology:
    branches: tuple[int, ...] = ()
    """The children of a node at each level of a tree, from the root."""

    batch: int = 1
    """The trials that a leaf makes in step."""

    is_flat: bool = False
    """Whether each child of the root is one process, with threads below it, and the root has so
    little to do that it shares the first child's."""

    @property
    def width(self) -> int:
        """The most trials under way at once."""
        return math.prod(self.branches) * self.batch

    @property
    def nodes(self) -> int:
        """Those that need a process: 1 + π₁ + π₁π₂ + …, or π₁ if it is flat."""
        if self.is_flat:
            return self.branches[0]
        return 1 + self.branches[0] * self.child.nodes if self.branches else 1

    def on(self, workers: int) -> "Topology":
        """What so many workers can run at once. If they are too few, children take turns."""
        return self if workers >= self.width else Topology(batch=self.batch)

    @property
    def child(self) -> "Topology":
        return Topology(self.branches[1:], self.batch)
