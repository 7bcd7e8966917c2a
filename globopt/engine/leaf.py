"""A search whose points are trials: the Python side of the compiled loop."""

import math

import numpy as np

from globopt.backends.base import Executor
from globopt.backends.messaging.cancellation import AbandonedError, signal_of_this_thread
from globopt.engine.loop import Loop
from globopt.engine.loop_driver import driver_for
from globopt.engine.outcome import Observer, Outcome
from globopt.engine.search_calls import SearchCalls
from globopt.engine.subproblem import Subproblem
from globopt.engine.target_check import TargetCheck
from globopt.native.random import Generator
from globopt.native.system import now
from globopt.problems.modifiers import Modification
from globopt.solver_api.search import Search
from globopt.solver_api.status import Status

_COUNTS = ("pending", "trials", "iterations", "nonfinite", "queueing", "trial_seconds", "improved")
_SPARE_IMPROVEMENTS = 256


class Leaf:
    """It can solve many subproblems in turn. Making it compiles all that they need."""

    def __init__(
        self, subproblem: Subproblem, executor: Executor, observer: Observer | None
    ) -> None:
        self._executor, self._observer = executor, observer
        self._is_abandoned = signal.is_set if (signal := signal_of_this_thread()) else None
        p, target, solver = subproblem.width, subproblem.target, subproblem.level.solver
        # If its points depend on no value, and only the budget can stop it, then many iterations
        # of one trial can be made as one batch, with the same result.
        may_look_ahead = solver.ignores_values and (p, target, observer) == (1, None, None)
        evaluator = executor.evaluator(subproblem.objective)
        self._driver = driver_for(evaluator, may_look_ahead=may_look_ahead)
        self._calls = SearchCalls.of(subproblem, self._driver.batch_size(p))
        self._points, self.values = self._calls.points.numpy, self._calls.values.numpy
        self._best_point, self._seen_point = np.zeros((2, subproblem.box.dimension))
        modification = subproblem.modification or Modification()
        self._distorts = modification.distorts
        self._loop = Loop(
            calls=self._calls,
            target=TargetCheck.of(target),
            evaluated=np.zeros_like(self._points) if modification.moves else self._points,
            best_point=self._best_point,
            modification=modification,
            generator=Generator(),
            seen_point=self._seen_point,
        )
        self._improvements = self._loop.improvements
        self._improvements.reserve(len(self.values) + _SPARE_IMPROVEMENTS)
        self._cancelled = self._loop.cancelled
        self._driver.attach(self._loop)
        self._own_search = subproblem.start_search()
        self._use(self._own_search)
        self._started, self.budget, self._to_beat = 0.0, 0, 0.0

    def __call__(self, point: np.ndarray, budget: int, to_beat: float = math.inf) -> Outcome:
        """Search with the other variables fixed as in `point`. Improvements are below `to_beat`."""
        self._points[:] = point
        self._own_search.begin()
        self._loop.clear(*_COUNTS)
        if to_beat != self._to_beat:  # comparing is quicker than writing a field
            self._loop.to_beat = self._to_beat = to_beat
        self._started = now()
        return self.resume(self._own_search, budget)

    def resume(self, search: Search, budget: int) -> Outcome:
        """The counts and the clock run on, so `budget` includes the trials so far."""
        if search is not self._search:
            self._use(search)
        if budget != self.budget:
            self._loop.budget = self.budget = budget
        return self._driver.interruptibly(self._run)

    def advance(self) -> bool:
        """Iterate until the search needs Python. False if it is over instead."""
        loop, observe = self._loop, self._observe if self._observer else None
        loop.status = status = Status.RUNNING
        while status is Status.RUNNING:
            if self._is_abandoned and self._is_abandoned():
                raise AbandonedError
            self._driver.run_for_a_while(observe, self._is_abandoned)
            if self._cancelled.load():
                return False
            status = loop.status
            if status is Status.RUNNING:
                self._make_room_for_improvements()
        return status is Status.NEEDS_ROOM

    def _make_room_for_improvements(self) -> None:
        if (needed := self._loop.improved + len(self.values)) > len(self._improvements):
            self._improvements.reserve(2 * needed)

    def _use(self, search: Search) -> None:
        self._search = search
        self._calls.use(search)

    def _run(self) -> Outcome:
        self._search.run(self)
        self._calls.raise_any_fault()
        if self._loop.status is Status.NEEDS_ROOM:  # it could have gone on, and chose not to
            self._loop.status = Status.EXHAUSTED
        improved = self._loop.improved
        outcome = self._outcome(self._on_its_own_clocks(improved) if improved else b"")
        if not (proof := self._search.proof()):
            return outcome
        if proof.point is not None:  # a rounded value could lie below the true minimum
            outcome = outcome._replace(best_point=proof.point, best_value=proof.upper_bound)
        return outcome._replace(proof=proof)

    def _on_its_own_clocks(self, improved: int) -> bytes:
        rows = self._improvements.numpy[:improved].copy()
        if self._driver.looks_ahead:
            rows["iteration"] = rows["trials_made"] = rows["trial"]
        rows["wall_seconds"] -= self._started
        critical = rows["wall_seconds"] - rows["critical_seconds"]
        rows["critical_seconds"] = self._executor.clock(
            critical, rows["trials_made"], rows["iteration"]
        )
        return rows.tobytes()

    def _observe(self) -> bool:
        stops = bool(self._observer and self._observer(self._outcome()))
        if stops and self._loop.status < Status.ACCURACY:
            self._loop.status = Status.CALLBACK
        return stops

    def _outcome(self, improvements: bytes = b"") -> Outcome:
        seconds, loop = now() - self._started, self._loop
        trials = loop.trials
        iterations = trials if self._driver.looks_ahead else loop.iterations
        # Without keywords, which would slow a tree of cheap leaves.
        return Outcome(
            loop.status,
            self._best_point.copy(),
            float(loop.best_value),
            trials,
            iterations,
            loop.nonfinite,
            seconds,
            self._executor.clock(seconds - loop.queueing, trials, iterations),
            loop.trial_seconds,
            improvements,
            (self._seen_point.copy(), float(loop.seen_value)) if self._distorts else None,
        )
