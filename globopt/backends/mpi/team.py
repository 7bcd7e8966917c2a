"""A team of ranks within a job that is already running."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

from globopt.backends.base import Team
from globopt.backends.messaging import Channel, MessagingTeam
from globopt.backends.servant import Job, pickled
from globopt.backends.threads.backend import threads_for
from globopt.backends.world import ANSWER, ORDER, world
from globopt.shape import Shape


def ranks_for(shape: Shape, workers: int) -> int:
    """A tree has a rank for each node, with threads at its leaves. A batch has one per worker."""
    return shape.nodes if shape.branches else workers


class RankTeam(MessagingTeam):
    """This rank and the next ones, numbered depth first so that a subtree's are consecutive."""

    root_evaluates = True

    def __init__(self, shape: Shape, workers: int) -> None:
        step = shape.child.nodes if shape.branches else 1
        own = world().rank
        super().__init__(
            shape, workers, _Ranks(range(own + 1, own + ranks_for(shape, workers), step))
        )

    def team_of_child(self, slot: int) -> Callable[[], Team]:
        child = self.shape.child
        return partial(RankTeam, child, child.width) if child.branches else threads_for(child)

    def close(self) -> None:
        # Not waited for now, so that this rank stays free to end the job.
        world().unwanted_answers += len(self.channel.busy)
        self.channel.busy.clear()


class _Ranks(Channel):
    def __init__(self, ranks: range) -> None:
        super().__init__()
        self._ranks, self._world = ranks, world()
        self._world.discard_unwanted_answers()

    def send(self, slot: int, message: Job | tuple[Any, ...]) -> None:
        self._world.send(self._ranks[slot], ORDER, pickled(message))

    def receive(self) -> tuple[int, Any]:
        rank, _, answer = self._world.receive([ANSWER])
        return self._ranks.index(rank), pickle.loads(answer)
