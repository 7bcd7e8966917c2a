"""Compiled objectives go to a crew that never takes the GIL, and Python ones to a pool."""

from globopt.backends.base import Backend, Evaluator, Team
from globopt.backends.objective import Objective
from globopt.backends.serial import Alone
from globopt.backends.threads.crew import Crew
from globopt.backends.threads.pool import Pool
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
        self._pool: Pool | None = None

    def evaluator(self, objective: Objective) -> Evaluator:
        if trial := compiled_trial(objective):
            self._crew = self._crew or Crew(self._p, self._workers)
            return self._crew.evaluator(trial)
        self._pool = self._pool or Pool(self._workers)
        return self._pool.evaluator(objective)

    def close(self) -> None:
        for threads in (self._crew, self._pool):
            if threads:
                threads.dismiss()
