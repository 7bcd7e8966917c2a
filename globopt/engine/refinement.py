"""A search, and then a local one from its best point, within the one budget."""

import math

import numpy as np

from globopt.engine.branch import Branch
from globopt.engine.leaf import Leaf
from globopt.engine.outcome import Outcome
from globopt.engine.subproblem import Subproblem
from globopt.solver_api.status import Status
from globopt.solvers.nelder_mead import NelderMeadSearch

# Some searches end only with their budget, and must leave this part of it.
_RESERVE = 1 / 5


class Refined:
    def __init__(self, node: Leaf | Branch, subproblem: Subproblem) -> None:
        self._node, self._axes, self._box = node, subproblem.axes, subproblem.box
        self._local = NelderMeadSearch(len(self._axes))
        self._local.compile()

    def __call__(self, point: np.ndarray, budget: int, to_beat: float = math.inf) -> Outcome:
        found = self._node(point, budget - int(budget * _RESERVE), to_beat)
        start, value = found.best_as_seen
        is_over = found.status in (Status.TARGET, Status.CALLBACK) or found.trials == budget
        if is_over or not math.isfinite(value):
            return found
        self._local.begin_at(self._box.shares_of(start)[self._axes], value)
        refined = self._node.resume(self._local, budget)
        # A local search that converges says nothing of the rest of the box.
        status = found.status if refined.status == Status.ACCURACY else refined.status
        return refined._replace(status=status, proof=found.proof)
