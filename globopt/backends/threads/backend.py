"""Compiled objectives go to native threads that never take the GIL, and others to Python's."""

from collections.abc import Callable
from functools import partial

from globopt.backends.base import Backend, Evaluator, Executor
from globopt.backends.messaging.executor import MessagingExecutor
from globopt.backends.messaging.thread_channel import ThreadChannel
from globopt.backends.objective import Objective
from globopt.backends.serial import SerialExecutor
from globopt.backends.threads.native_pool import NativeThreadPool
from globopt.backends.trial import loaded_objective
from globopt.native.mode import IS_CHECKED
from globopt.topology import Topology


class Threads(Backend):
    name = "threads"
    revision = 1
    max_workers = 1024

    def executor(self, topology: Topology, workers: int) -> Executor:
        return _ThreadExecutor(topology, workers) if workers > 1 else SerialExecutor()


def threads_for(topology: Topology) -> Callable[[], Executor]:
    """What starts a thread for each trial of a subtree."""
    return partial(Threads().executor, topology, topology.width)


class _ThreadExecutor(MessagingExecutor):
    shares_memory = True

    def __init__(self, topology: Topology, workers: int) -> None:
        self._channel = ThreadChannel()
        self._native_pool: NativeThreadPool | None = None
        super().__init__(topology, workers, self._channel)

    def executor_of_child(self, slot: int) -> Callable[[], Executor]:
        return threads_for(self.topology.child)

    def evaluator(self, objective: Objective) -> Evaluator:
        if loaded := loaded_objective(objective):
            if IS_CHECKED:  # a debugger wants one thread, and an error in the pool's would be lost
                return SerialExecutor().evaluator(objective)
            self._native_pool = self._native_pool or NativeThreadPool(
                self.topology.width, self.workers
            )
            return self._native_pool.evaluator(loaded)
        return super().evaluator(objective)

    def close(self) -> None:
        self._channel.abandon()
        if self._native_pool:
            self._native_pool.shut_down()
