"""Threads for Python objectives.

`ThreadPoolExecutor` would hold up the interpreter's exit until its trials ended, even on Ctrl-C.
"""

import threading
from queue import SimpleQueue

import numpy as np

from globopt.backends.base import PythonEvaluator, divide, gather
from globopt.backends.objective import Objective, Share

_Order = tuple[int, Objective, np.ndarray]


class Pool:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._orders: SimpleQueue[_Order | None] = SimpleQueue()
        self._answers: SimpleQueue[tuple[int, Share | BaseException]] = SimpleQueue()
        for _ in range(workers):
            threading.Thread(target=self._serve, name="globopt-pool", daemon=True).start()

    def evaluator(self, objective: Objective) -> PythonEvaluator:
        objective.load_code()

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            parts = divide(points, count, self._workers)
            for place, rows in enumerate(parts):
                self._orders.put((place, objective, rows))
            # All are awaited before any error is raised, so that no trial outlives its search.
            answers = dict(self._answers.get() for _ in parts)
            return gather((_unless_raised(answers[place]) for place in range(len(parts))), values)

        return evaluate

    def dismiss(self) -> None:
        for _ in range(self._workers):
            self._orders.put(None)

    def _serve(self) -> None:
        while order := self._orders.get():
            place, objective, rows = order
            try:
                self._answers.put((place, objective.share(rows)))
            except BaseException as error:
                self._answers.put((place, error))


def _unless_raised(answer: Share | BaseException) -> Share:
    if isinstance(answer, BaseException):
        raise answer
    return answer
