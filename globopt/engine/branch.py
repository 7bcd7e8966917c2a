"""A search whose points are subproblems, which its children solve.

It is the same code at every inner node of a tree, whether the children are threads, processes,
MPI ranks or entries on a virtual clock. Asynchronous AGP is a branch whose children make one trial.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from globopt.backends.children import Children
from globopt.engine import search_calls
from globopt.engine.outcome import Observer, Outcome
from globopt.engine.search_calls import SearchCalls
from globopt.engine.subproblem import Subproblem
from globopt.engine.totals import Totals
from globopt.native.compiler import entry
from globopt.solver_api.search import Search
from globopt.solver_api.status import Status


class _PendingTask(NamedTuple):
    allowance: int
    """Trials set aside for it, so that children who never talk cannot overspend between them."""
    iterations_before: int
    started: tuple[float, float]
    """The wall time and the critical path."""


class Branch:
    def __init__(
        self, subproblem: Subproblem, children: Children, observer: Observer | None
    ) -> None:
        self._level, self._children, self._observer = subproblem.level, children, observer
        self._children_make_one_trial = len(subproblem.open_axes) == self._level.variables
        self._region = subproblem.region_for_the_best
        self._own_search = subproblem.start_search()
        self._width, self._calls = subproblem.width, SearchCalls.of(subproblem, subproblem.width)
        self._points, self._values = self._calls.points.numpy, self._calls.values.numpy
        self._ask, self._tell = _ask.bound(self._calls), _tell.bound(self._calls)
        self._use(self._own_search)

    def __call__(self, point: np.ndarray, budget: int, to_beat: float = math.inf) -> Outcome:
        """Search with the other variables fixed as in `point`. Improvements are below `to_beat`."""
        self._own_search.begin()
        self._children.begin()
        self._started, self._totals = time.perf_counter(), Totals(point)
        self._returned, self._to_beat = 0, to_beat
        self._points[:] = point
        return self.resume(self._own_search, budget)

    def resume(self, search: Search, budget: int) -> Outcome:
        """The counts and the clock run on, so `budget` includes the trials so far."""
        if search is not self._search:
            self._use(search)
        self._unassigned = budget - self._totals.trials
        self._idle = list(reversed(range(self._width)))
        self._pending: dict[int, _PendingTask] = {}
        self._is_check_due = self._is_check_out = False
        status = Status.RUNNING
        while True:
            if status == Status.RUNNING:
                self._hand_out()
            if not self._pending:
                break
            # Once stopped, it still waits for the children at work, whose trials count.
            awaited = 1 if self._level.asynchronous else len(self._pending)
            self._returned += awaited * (status == Status.RUNNING)
            verdict = self._confirmed(self._take_back(awaited))
            if status == Status.RUNNING or verdict == Status.TARGET:
                status = verdict
            is_stopped = self._observer and self._observer(self._outcome(status))
            if is_stopped and status == Status.RUNNING:
                status = Status.CALLBACK
        self._calls.raise_any_fault()
        if status == Status.RUNNING:
            status = Status.EXHAUSTED if self._unassigned else Status.BUDGET
        if status in (Status.ACCURACY, Status.EXHAUSTED) and self._totals.was_cut_short:
            status = Status.BUDGET
        return self._outcome(status)._replace(improvements=self._totals.improvements.merged())

    def _use(self, search: Search) -> None:
        self._search = search
        self._calls.use(search)

    def _confirmed(self, verdict: Status) -> Status:
        """An asynchronous search may converge only because a slow child holds its best interval.

        So it stops only if it says so again, of a point chosen with no other under way.
        """
        is_checked, self._is_check_out = self._is_check_out, False
        is_open = self._level.asynchronous and self._width > 1 and not is_checked
        if verdict == Status.ACCURACY and is_open and self._search is self._own_search:
            self._is_check_due = True
            self._search.make_room()
            return Status.RUNNING
        return verdict

    def _hand_out(self) -> None:
        if self._is_check_due:
            if self._pending:
                return
            self._is_check_due, self._is_check_out = False, True
        while self._idle and self._unassigned:
            limit = 1 if self._level.asynchronous else min(len(self._idle), self._unassigned)
            count = self._ask(limit, self._idle[-1])
            for row in range(count):
                # An asynchronous search keeps a share back for each child that is still idle.
                claimants = len(self._idle) if self._level.asynchronous else count - row
                share = 1 if self._children_make_one_trial else self._unassigned // claimants
                self._submit(self._points[row].copy(), max(1, share))
            if not count or not self._level.asynchronous or self._is_check_out:
                return

    def _submit(self, point: np.ndarray, allowance: int) -> None:
        slot, seconds = self._idle.pop(), time.perf_counter() - self._started
        self._children.submit(slot, point, allowance, self._to_beat)
        started = seconds, self._children.clock(seconds)
        self._pending[slot] = _PendingTask(allowance, self._totals.iterations, started)
        self._unassigned -= allowance

    def _take_back(self, awaited: int) -> Status:
        """Wait for so many children, and tell the search what they found."""
        outcomes: dict[int, Outcome] = dict([self._children.collect() for _ in range(awaited)])
        slots = sorted(outcomes)  # not in order of arrival, which differs from run to run
        is_hit = False
        for row, slot in enumerate(slots):
            outcome, task = outcomes[slot], self._pending.pop(slot)
            self._unassigned += task.allowance - outcome.trials
            self._totals.add(outcome, task.iterations_before, task.started)
            if outcome.improvements:
                self._to_beat = min(self._to_beat, outcome.best_value)
            value = outcome.best_as_seen[1]
            self._values[row] = value if math.isfinite(value) else math.nan
            is_hit |= outcome.status == Status.TARGET
        self._idle += reversed(slots)

        status = Status(self._tell(awaited, slots[0]))
        if status == Status.NEEDS_ROOM:
            self._search.make_room()
            status = Status.RUNNING
        return Status.TARGET if is_hit or self._totals.has_its_best_in(self._region) else status

    def _outcome(self, status: Status) -> Outcome:
        seconds = time.perf_counter() - self._started
        outcome = self._totals.outcome(status, seconds, self._children.clock(seconds))
        return outcome._replace(
            subproblems=None if self._children_make_one_trial else self._returned
        )


@entry
def _ask(calls: SearchCalls, limit: int, slot: int) -> int:
    return search_calls.ask(calls, limit, slot)


@entry
def _tell(calls: SearchCalls, count: int, slot: int) -> int:
    return search_calls.tell(calls, count, slot).value
