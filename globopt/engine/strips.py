"""A node that cuts its box into strips, deals them to its children, and keeps the best result.

A strip hears nothing of the others, and has an even share of the budget. So the trials are the
same whichever child is free first.
"""

import heapq
import time
from typing import NamedTuple

import numpy as np

from globopt.backends.children import Children
from globopt.engine.outcome import Observer, Outcome
from globopt.engine.subproblem import Subproblem
from globopt.engine.totals import Totals
from globopt.problems.box import Box
from globopt.solver_api.base import StripPartition
from globopt.solver_api.status import Status


class _Strip(NamedTuple):
    outcome: Outcome
    started: tuple[float, float]
    """The node's wall time and critical path."""


class StripNode:
    def __init__(
        self,
        partition: StripPartition,
        subproblem: Subproblem,
        children: Children,
        observer: Observer | None,
    ) -> None:
        self._partition, self._children, self._observer = partition, children, observer
        self._workers, self._strips = (
            subproblem.width,
            subproblem.width * partition.strips_per_worker,
        )
        self._axes = subproblem.open_axes if partition.every_variable else subproblem.open_axes[:1]
        self._region = subproblem.region_for_the_best

    def __call__(self, box: Box, budget: int) -> Outcome:
        self._children.begin()
        started, count = time.perf_counter(), self._strips
        idle = list(reversed(range(self._workers)))
        waiting = list(reversed(range(min(count, budget))))
        under_way: dict[int, tuple[int, tuple[float, float]]] = {}
        finished: dict[int, _Strip] = {}
        is_stopped = False
        while waiting or under_way:
            while idle and waiting:
                slot, number, seconds = idle.pop(), waiting.pop(), time.perf_counter() - started
                share = budget // count + (number < budget % count)
                self._children.submit(slot, self._strip(box, number), share)
                under_way[slot] = number, (seconds, self._children.clock(seconds))
            slot, outcome = self._children.collect()
            number, clocks = under_way.pop(slot)
            finished[number] = _Strip(outcome, clocks)
            idle.append(slot)
            if self._observer and self._observer(self._reduced(finished, started)):
                is_stopped, waiting = True, []
        outcome = self._reduced(finished, started)
        return outcome._replace(status=Status.CALLBACK) if is_stopped else outcome

    def _strip(self, box: Box, number: int) -> Box:
        for axis in self._axes:
            box = box.strip(axis, number, self._strips, whole=self._partition.whole_bounds)
        return box

    def _reduced(self, finished: dict[int, _Strip], started: float) -> Outcome:
        """Iterations count as if each strip went to the worker that had made the fewest."""
        in_order = [finished[number] for number in sorted(finished)]
        strips = [each.outcome for each in in_order]
        totals, made = Totals(np.zeros(0)), [0] * self._workers
        for strip, clocks in in_order:
            totals.add(strip, made[0], clocks)
            heapq.heapreplace(made, made[0] + strip.iterations)
        statuses = {strip.status for strip in strips}
        if len(strips) < self._strips:
            statuses.add(Status.BUDGET)
        if totals.has_its_best_in(self._region):
            statuses.add(Status.TARGET)
        ranked = (Status.TARGET, Status.BUDGET, Status.EXHAUSTED, Status.ACCURACY)
        seconds = time.perf_counter() - started
        outcome = totals.outcome(
            min(statuses, key=ranked.index), seconds, self._children.clock(seconds)
        )
        trials = [trials for strip in strips for trials in strip.strip_trials or [strip.trials]]
        return outcome._replace(strip_trials=trials, improvements=totals.improvements.merged())
