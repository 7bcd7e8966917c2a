"""An executor of ranks within a job that is already running."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from globopt.backends.base import Executor
from globopt.backends.messaging.channel import Channel
from globopt.backends.messaging.executor import MessagingExecutor
from globopt.backends.messaging.thread_channel import ThreadChannel
from globopt.backends.messaging.worker import Setup, pickled
from globopt.backends.mpi.world import ANSWER, TASK, world
from globopt.backends.threads.backend import threads_for
from globopt.topology import Topology


def ranks_for(topology: Topology, workers: int) -> int:
    """A tree has a rank for each node, with threads at its leaves. A batch has one per worker."""
    return topology.nodes if topology.branches else workers


def threads_of_ranks(topology: Topology, workers: int) -> list[int]:
    """How many trials each rank makes at once."""
    if not topology.branches:
        return [1] * workers
    child = topology.child
    if topology.is_flat:
        return [child.width] * topology.branches[0]
    subtree = threads_of_ranks(child, child.width) if child.branches else [child.width]
    return [0, *subtree * topology.branches[0]]


class RankExecutor(MessagingExecutor):
    """This rank and the next ones, numbered depth first so that a subtree's are consecutive."""

    root_evaluates = True

    def __init__(self, topology: Topology, workers: int) -> None:
        own, size = world().rank, ranks_for(topology, workers)
        if topology.is_flat:
            self._ranks: _Ranks = _RanksAndThisOne(range(own, own + size))
        else:
            step = topology.child.nodes if topology.branches else 1
            self._ranks = _Ranks(range(own + 1, own + size, step))
        super().__init__(topology, workers, self._ranks)

    def executor_of_child(self, slot: int) -> Callable[[], Executor]:
        child = self.topology.child
        has_ranks = child.branches and not self.topology.is_flat
        return partial(RankExecutor, child, child.width) if has_ranks else threads_for(child)

    def close(self) -> None:
        self._ranks.close()


class _Ranks(Channel):
    def __init__(self, ranks: range) -> None:
        super().__init__()
        self._ranks, self._world = ranks, world()
        self._world.discard_unwanted_answers()

    def send(self, slot: int, message: Setup | tuple[Any, ...]) -> None:
        self._world.send(self._ranks[slot], TASK, pickled(message))

    def receive(self, unless: Callable[[], bool] = bool) -> tuple[int, Any]:
        rank, _, answer = self._world.receive([ANSWER], unless=unless)
        return self._ranks.index(rank), pickle.loads(answer)

    def close(self) -> None:
        # Not waited for now, so that this rank stays free to end the job.
        self._world.unwanted_answers += len(self.busy)
        self.busy.clear()


class _RanksAndThisOne(_Ranks):
    """Slot 0 is a thread of this rank, which leaves the main one free to deal out tasks."""

    def __init__(self, ranks: range) -> None:
        super().__init__(ranks)
        self._own = ThreadChannel()

    def send(self, slot: int, message: Setup | tuple[Any, ...]) -> None:
        if slot:
            super().send(slot, message)
        else:
            self._own.send(slot, message)

    def receive(self, unless: Callable[[], bool] = bool) -> tuple[int, Any]:
        with suppress(TimeoutError):
            return super().receive(unless=self._own.has_answered)
        return self._own.receive()

    def abandon(self, error: BaseException) -> None:
        self.busy.discard(0)
        self._own.abandon(error)

    def close(self) -> None:
        self._own.abandon()
        super().close()
