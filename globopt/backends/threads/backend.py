"""Compiled objectives go to a crew that never takes the GIL, and Python ones to a pool."""

from collections.abc import Callable
from functools import partial

from globopt.backends.base import Backend, Evaluator, Team
from globopt.backends.messaging import MessagingTeam
from globopt.backends.objective import Objective
from globopt.backends.serial import Alone
from globopt.backends.threads.crew import Crew
from globopt.backends.threads.pool import Pool
from globopt.backends.trial import compiled_trial
from globopt.shape import Shape


class Threads(Backend):
    name = "threads"
    max_workers = 1024

    def team(self, shape: Shape, workers: int) -> Team:
        return _ThreadTeam(shape, workers) if workers > 1 else Alone()


def threads_for(shape: Shape) -> Callable[[], Team]:
    """What starts a thread for each trial of a subtree."""
    return partial(Threads().team, shape, shape.width)


class _ThreadTeam(MessagingTeam):
    shares_memory = True

    def __init__(self, shape: Shape, workers: int) -> None:
        self._pool = Pool()
        self._crew: Crew | None = None
        super().__init__(shape, workers, self._pool)

    def team_of_child(self, slot: int) -> Callable[[], Team]:
        return threads_for(self.shape.child)

    def evaluator(self, objective: Objective) -> Evaluator:
        if trial := compiled_trial(objective):
            self._crew = self._crew or Crew(self.shape.width, self.workers)
            return self._crew.evaluator(trial)
        return super().evaluator(objective)

    def close(self) -> None:
        self._pool.abandon()
        if self._crew:
            self._crew.dismiss()
