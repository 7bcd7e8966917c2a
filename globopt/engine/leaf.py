"""A search whose points are trials: the Python side of the compiled loop."""

import math
import time

import numpy as np

from globopt.backends.base import CompiledEvaluator, Executor, PythonEvaluator
from globopt.backends.messaging.cancellation import AbandonedError, signal_of_this_thread
from globopt.backends.trial import bare_trials
from globopt.engine.box_transform import BoxTransform
from globopt.engine.loop import LOOP, exchange, run_fused
from globopt.engine.outcome import Observer, Outcome
from globopt.engine.subproblem import Subproblem
from globopt.interruptible import run_interruptibly
from globopt.native.memory import Struct
from globopt.problems.targets import Region, Threshold
from globopt.solver_api.base import Search, Status
from globopt.solver_api.self_driven import SelfDrivenSearch

# The compiled loop returns about this often, so that Python can act on a signal.
_SLICE_SECONDS = 0.05
_BLOCK = 256


class Leaf:
    """It can solve many subproblems in turn. Making it compiles all that they need."""

    def __init__(
        self, subproblem: Subproblem, executor: Executor, observer: Observer | None
    ) -> None:
        self._evaluator = evaluator = executor.evaluator(subproblem.objective)
        box, p, target = subproblem.box, subproblem.level.p, subproblem.target
        # Where nothing could stop the search within a block, whole blocks give the same result.
        self._looks_ahead = (
            subproblem.level.solver.ignores_values
            and (p, target, observer) == (1, None, None)
            and isinstance(evaluator, CompiledEvaluator)
            and not evaluator.trial["seconds"]
        )
        if self._looks_ahead:
            assert isinstance(evaluator, CompiledEvaluator)
            self._evaluator, p = CompiledEvaluator(bare_trials, *[evaluator.trial] * 2), _BLOCK
        transform, evaluator = BoxTransform(subproblem, p), self._evaluator
        self._executor, self._observer, self._transform = executor, observer, transform
        self._own_search = subproblem.start_search()
        self._abandoned = signal_of_this_thread()
        self._points, self._values = transform.points, np.zeros(p)
        self._best_point = np.zeros(box.dimension)
        self._started = 0.0
        self._slice = 1
        self._loop = loop = Struct(
            LOOP,
            status=Status.NEEDS_ROOM,  # so the calls below compile and do nothing else
            dimension=box.dimension,
            transform=transform,
            p=p,
            unit_points=transform.unit_points,
            points=self._points,
            values=self._values,
            best_point=self._best_point,
            target_value=target.value if isinstance(target, Threshold) else math.nan,
        )
        self._use(self._own_search)
        if isinstance(target, Region):
            loop["target_centre"], loop["target_radii"] = target.centre, target.radii
            loop["target_is_round"], loop["judges_best"] = target.is_round, target.judges_best

        self._outlasts_a_slice = False
        if isinstance(evaluator, CompiledEvaluator):
            loop["evaluate"], loop["evaluator"] = evaluator.routine.address, evaluator.state
            loop["times_trials"] = evaluator.trial["seconds"] > 0  # else the clock would cost more
            self._outlasts_a_slice = p * evaluator.trial["seconds"] > _SLICE_SECONDS
            run_fused(loop.address, 0)
        else:
            exchange(loop.address)

    def __call__(self, point: np.ndarray, budget: int) -> Outcome:
        """Search with the other variables fixed as in `point`."""
        self._points[:] = point
        self._own_search.begin()
        self._loop.clear(
            "pending", "trials", "iterations", "nonfinite", "queueing", "trial_seconds"
        )
        self._started = time.perf_counter()
        return self.go_on_with(self._own_search, budget)

    def go_on_with(self, search: Search, budget: int) -> Outcome:
        """The counts and the clock run on, so `budget` includes the trials so far."""
        if search is not self._search:
            self._use(search)
        self._loop["status"], self._loop["budget"] = Status.RUNNING, budget
        return run_interruptibly(self._run, self._cancel) if self._outlasts_a_slice else self._run()

    def _use(self, search: Search) -> None:
        self._search = search
        self._loop["ask"], self._loop["tell"] = search.load_code()
        self._loop["search"] = search.state
        self._transform["is_placed"] = isinstance(search, SelfDrivenSearch)

    def _cancel(self) -> None:
        assert isinstance(self._evaluator, CompiledEvaluator)
        self._loop["cancelled"] = True
        self._evaluator.cancel()

    def _run(self) -> Outcome:
        loop = self._loop
        if isinstance(self._search, SelfDrivenSearch):
            if self._search.run(self._answer_the_driver, self._values, loop["budget"]):
                loop["status"] = Status.EXHAUSTED
            return self._outcome()
        while True:
            status = self._iterate()
            if status == Status.NEEDS_ROOM:
                self._search.make_room()
                loop["status"] = Status.RUNNING
            elif status != Status.RUNNING or loop["cancelled"]:
                return self._with_proof(self._outcome())

    def _answer_the_driver(self) -> bool:
        """Make the trials that it has called for. Returns whether it may go on."""
        self._slice = 1
        if self._iterate() not in (Status.RUNNING, Status.EXHAUSTED) or self._loop["cancelled"]:
            return False
        self._loop["status"] = Status.RUNNING  # it had no more points only because it is waiting
        return True

    def _iterate(self) -> int:
        """For a slice of time, or until the status changes. Returns the status."""
        if self._abandoned and self._abandoned.is_set():
            raise AbandonedError
        if isinstance(self._evaluator, CompiledEvaluator):
            self._iterate_compiled()
        else:
            self._iterate_in_python(self._evaluator)
        return int(self._loop["status"])

    def _iterate_compiled(self) -> None:
        started = time.perf_counter()
        made = run_fused(self._loop.address, self._slice)
        if self._observer:
            if made:
                self._observe(self._observer)
        elif made == self._slice and time.perf_counter() - started < _SLICE_SECONDS / 4:
            self._slice *= 4

    def _iterate_in_python(self, evaluate: PythonEvaluator) -> None:
        address, points, values = self._loop.address, self._points, self._values
        observer, abandoned, clock = self._observer, self._abandoned, time.perf_counter
        count, queueing, waited = exchange(address), 0.0, 0.0
        while count:
            started = clock()
            queueing += evaluate(points, values, count)
            waited += clock() - started
            count = exchange(address)
            if (observer and self._observe(observer)) or (abandoned and abandoned.is_set()):
                break
        self._loop["queueing"] += queueing
        self._loop["trial_seconds"] += waited

    def _observe(self, observer: Observer) -> bool:
        stops = observer(self._outcome())
        status = self._loop["status"]
        is_waiting = status == Status.EXHAUSTED and isinstance(self._search, SelfDrivenSearch)
        if stops and (status < Status.ACCURACY or is_waiting):
            self._loop["status"] = Status.CALLBACK
        return stops

    def _with_proof(self, outcome: Outcome) -> Outcome:
        if not (proof := self._search.proof()):
            return outcome
        if proof.point is not None:  # a rounded value could lie below the true minimum
            outcome = outcome._replace(best_point=proof.point, best_value=proof.upper_bound)
        return outcome._replace(proof=proof)

    def _outcome(self) -> Outcome:
        seconds, loop = time.perf_counter() - self._started, self._loop
        trials = loop["trials"]
        iterations = trials if self._looks_ahead else loop["iterations"]
        return Outcome(
            status=Status(loop["status"]),
            best_point=self._best_point.copy(),
            best_value=loop["best_value"],
            trials=trials,
            iterations=iterations,
            nonfinite=loop["nonfinite"],
            wall_seconds=seconds,
            critical_seconds=self._executor.clock(seconds - loop["queueing"], trials, iterations),
            trial_seconds=loop["trial_seconds"],
        )
