"""How a search's workers are arranged. A solver states it, and all else follows it."""

import math
from dataclasses import dataclass

HANDOVER_SECONDS = 1e-6
"""To start a batch of trials on several threads and to see it end, as `make bench` measures it."""


@dataclass(frozen=True)
class Topology:
    children: tuple[int, ...] = ()
    """Of a node at each level of a tree, from the root. Levels left out have one child."""

    batch: int = 1
    """The trials that a leaf makes in step."""

    is_flat: bool = False
    """Whether each child of the root is one process, with threads below it, and the root has so
    little to do that it shares the first child's."""

    @property
    def branches(self) -> tuple[int, ...]:
        """The children that need workers. An only child runs in its parent's, unless it is flat."""
        return tuple(count for count in self.children if count > 1 or self.is_flat)

    @property
    def width(self) -> int:
        """The most trials under way at once."""
        return math.prod(self.children) * self.batch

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
        """What each worker of the first branching has below it."""
        return Topology(self.branches[1:], self.batch)

    def per_level(self, levels: int) -> tuple[int, ...]:
        """How many points each of so many levels has under way at once."""
        if len(self.children) >= levels:
            raise ValueError(f"{self} has children at more levels than the {levels - 1} that can.")
        return *self.children, *[1] * (levels - 1 - len(self.children)), self.batch
