"""What came of a search."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from globopt.solver_api.search import Proof
from globopt.solver_api.status import Status


class Outcome(NamedTuple):
    """The state of a search after an iteration. The clock leaves out compilation and start-up."""

    status: Status
    best_point: np.ndarray
    best_value: float
    trials: int
    iterations: int
    """The longest chain of batches of trials, each of which had to wait for the one before."""
    nonfinite: int
    wall_seconds: float
    critical_seconds: float
    """The wall time had every trial under way had a worker to itself."""
    trial_seconds: float = 0.0
    """How long its leaves waited for trials. A compiled one with no added cost is not timed."""
    improvements: bytes = b""
    """Rows of `Improvement`, once the search is over. Bytes are the quickest to send."""
    seen: tuple[np.ndarray, float] | None = None
    """With modifiers that distort values, the best point and value as the solver saw them."""
    proof: Proof | None = None
    strip_trials: list[int] | None = None
    """From left to right, if the box was cut."""
    subproblems: int | None = None
    """How many came back to the root of a tree before it stopped."""

    @property
    def best_as_seen(self) -> tuple[np.ndarray, float]:
        """All that a search above it, or after it, may know."""
        return self.seen or (self.best_point, self.best_value)

    @property
    def has_converged(self) -> bool:
        """Whether the solver met its own stop rule, with a value to show for it."""
        has_stopped_itself = self.status in (Status.ACCURACY, Status.EXHAUSTED)
        return has_stopped_itself and math.isfinite(self.best_value)


Observer = Callable[[Outcome], bool]
"""Called after each iteration of the outermost search. True stops it."""
