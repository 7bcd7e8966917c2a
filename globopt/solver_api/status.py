"""How a search stands, and why it stopped."""

from enum import IntEnum


class Status(IntEnum):
    """How a search stands. From `ACCURACY` on, these are the reasons to stop."""

    RUNNING = 0
    NEEDS_ROOM = 1
    ACCURACY = 2
    EXHAUSTED = 3
    TARGET = 4
    BUDGET = 5
    CALLBACK = 6
    OPTIMAL = 7
    INFEASIBLE = 8
    UNBOUNDED = 9
    ROUNDING = 10
    UNPROVED = 11

    @property
    def hint(self) -> str:
        return {
            Status.ACCURACY: "The search reached its accuracy, eps.",
            Status.EXHAUSTED: "The solver has made all the trials that it was set to, or can.",
            Status.TARGET: "A trial fell within the target.",
            Status.BUDGET: "The budget ran out before the search reached its accuracy: "
            "raise the budget, or ask for less.",
            Status.CALLBACK: "The callback stopped the search.",
            Status.UNPROVED: "No tight enclosure was proved: the function may have a pole, "
            "no value, or a slope too steep for floats. The bounds and the boxes still hold.",
            Status.OPTIMAL: "The point is optimal, within the tolerance.",
            Status.INFEASIBLE: "The program is infeasible: no point meets all its constraints.",
            Status.UNBOUNDED: "The program is unbounded.",
            Status.ROUNDING: "Rounding errors are too large for this tolerance: "
            "raise the precision or tol.",
        }[self]
