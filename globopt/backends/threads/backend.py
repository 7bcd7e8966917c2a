"""Compiled objectives go to a crew that never takes the GIL, and Python ones to a pool."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from globopt.backends.base import Backend, Evaluator, Team, divide, gather
from globopt.backends.objective import Objective
from globopt.backends.serial import Alone
from globopt.backends.threads.crew import Crew
from globopt.backends.trial import compiled_trial


class Threads(Backend):
    name = "threads"
    max_workers = 1024

    def start(self, p: int, workers: int) -> Team:
        return _ThreadTeam(p, workers) if workers > 1 else Alone()


class _ThreadTeam(Team):
    def __init__(self, p: int, workers: int) -> None:
        self._p, self._workers = p, workers
        self._crew: Crew | None = None
        self._pool = ThreadPoolExecutor(workers, "globopt-trial")  # starts threads on demand

    def evaluator(self, objective: Objective) -> Evaluator:
        if trial := compiled_trial(objective):
            self._crew = self._crew or Crew(self._p, self._workers)
            return self._crew.evaluator(trial)
        objective.load_code()

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            shares = divide(points[:count].copy(), count, self._workers)
            return gather(self._pool.map(objective.share, shares), values)

        return evaluate

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        if self._crew:
            self._crew.dismiss()
