"""Trials in worker processes, for Python objectives that hold the GIL.

The workers are joblib's (loky's), so lambdas work and scripts need no main guard. Each has a pipe
of its own: `joblib.Parallel` looks for results every 10 ms, hundreds of times a short trial.
"""

import pickle
import select
import signal
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import Pipe, resource_tracker
from typing import Any

from joblib.externals.loky.backend import get_context
from joblib.externals.loky.backend import resource_tracker as loky_tracker

from globopt.backends.base import Backend, Executor
from globopt.backends.messaging.channel import Channel
from globopt.backends.messaging.executor import MessagingExecutor
from globopt.backends.messaging.worker import Setup, pickled, serve_pipe
from globopt.backends.serial import SerialExecutor
from globopt.backends.threads.backend import threads_for
from globopt.errors import WorkerDiedError
from globopt.topology import Topology

# A worker's own children may keep its pipe open after it dies.
_LIFE_CHECK_MILLISECONDS = 500


class Processes(Backend):
    name = "processes"
    revision = 1
    max_workers = 256

    def executor(self, topology: Topology, workers: int) -> Executor:
        return _ProcessExecutor(topology, workers) if workers > 1 else SerialExecutor()


class _Process:
    def __init__(self) -> None:
        self.pipe, self._far_end = Pipe()
        self.process = get_context("loky").Process(target=serve_pipe, args=[self._far_end])

    def start(self) -> None:
        # In another thread, since Ctrl-C in mid-start would leave a process with half its tasks.
        with ThreadPoolExecutor(1) as starter:
            starter.submit(self._start_deaf).result()

    def _start_deaf(self) -> None:
        # Ctrl-C reaches the whole process group, and is the parent's to handle. A worker inherits
        # this thread's block. The trackers lift it as they start, so they must start first.
        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        self.process.start()
        self._far_end.close()

    def send(self, message: bytes) -> None:
        with suppress(ConnectionError):  # a death is reported when its answer is due
            self.pipe.send_bytes(message)

    def receive(self) -> Any:
        try:
            return pickle.loads(self.pipe.recv_bytes())
        except (EOFError, ConnectionError):
            raise self.death_error() from None

    def death_error(self) -> WorkerDiedError:
        self.process.join(timeout=1)
        code = self.process.exitcode or 0
        cause = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
        return WorkerDiedError(
            f"Worker process {self.process.pid} died ({cause}). The objective may have crashed "
            "or run out of memory: try it with the serial backend."
        )

    def reap(self) -> None:
        if self.process.pid is None:  # it never started
            return
        self.process.join(timeout=0.2)
        if self.process.is_alive():
            self.process.terminate()
            self.process.join(timeout=1)


class _Pipes(Channel):
    """A slot's process starts with its first message."""

    def __init__(self) -> None:
        super().__init__()
        self._workers: dict[int, _Process] = {}
        self._slots: dict[int, int] = {}
        self._readable = select.poll()

    def send(self, slot: int, message: Setup | tuple[Any, ...]) -> None:
        content = pickled(message)
        if slot not in self._workers:
            worker = self._workers[slot] = _Process()
            self._slots[worker.pipe.fileno()] = slot
            self._readable.register(worker.pipe, select.POLLIN)
            worker.start()
        self._workers[slot].send(content)

    def receive(self) -> tuple[int, Any]:
        while not (ready := self._readable.poll(_LIFE_CHECK_MILLISECONDS)):
            for worker in self._workers.values():
                if not worker.process.is_alive():
                    raise worker.death_error()
        slot = self._slots[ready[0][0]]
        return slot, self._workers[slot].receive()

    def abandon(self, error: BaseException | None = None) -> None:
        for worker in self._workers.values():
            self._readable.unregister(worker.pipe)
            worker.pipe.close()  # at which it exits, even in mid-trial
        while self._workers:
            self._workers.popitem()[1].reap()
        self.busy.clear()


class _ProcessExecutor(MessagingExecutor):
    def __init__(self, topology: Topology, workers: int) -> None:
        self._pipes = _Pipes()
        super().__init__(topology, workers, self._pipes)

    def executor_of_child(self, slot: int) -> Callable[[], Executor]:
        return threads_for(self.topology.child)

    def close(self) -> None:
        self._pipes.abandon()
