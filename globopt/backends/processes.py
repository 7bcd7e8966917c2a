"""Trials in worker processes, for Python objectives that hold the GIL.

The workers are joblib's (loky's), so lambdas work and scripts need no main guard. Each has a pipe
of its own: `joblib.Parallel` looks for results every 10 ms, hundreds of times a short trial.
"""

import pickle
import select
import signal
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import Pipe, resource_tracker
from typing import Any

import cloudpickle
import numpy as np
from joblib.externals.loky.backend import get_context
from joblib.externals.loky.backend import resource_tracker as loky_tracker

from globopt.backends.base import Backend, Evaluator, Team, divide, gather
from globopt.backends.objective import Objective
from globopt.backends.process_worker import objective_message, points_message, serve
from globopt.backends.serial import Alone
from globopt.errors import InputError, WorkerDiedError

# A worker's own children may keep its pipe open after it dies.
_LIFE_CHECK_MILLISECONDS = 500


class Processes(Backend):
    name = "processes"
    max_workers = 256

    def start(self, p: int, workers: int) -> Team:
        return _ProcessTeam(workers) if workers > 1 else Alone()


class _Worker:
    def __init__(self) -> None:
        self.pipe, far_end = Pipe()
        self.process = get_context("loky").Process(target=serve, args=[far_end])
        # Ctrl-C reaches the whole process group, and is this process's to handle. A worker
        # inherits the block. The trackers lift it as they start, so they must start first.
        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        far_end.close()

    def send(self, message: bytes) -> None:
        with suppress(ConnectionError):  # a death is reported when its answer is due
            self.pipe.send_bytes(message)

    def receive(self) -> Any:
        try:
            return pickle.loads(self.pipe.recv_bytes())
        except (EOFError, ConnectionError):
            raise self.obituary() from None

    def obituary(self) -> WorkerDiedError:
        self.process.join(timeout=1)
        code = self.process.exitcode or 0
        cause = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
        return WorkerDiedError(
            f"Worker process {self.process.pid} died ({cause}). The objective may have crashed "
            "or run out of memory: try it with the serial backend."
        )

    def reap(self) -> None:
        self.process.join(timeout=0.2)
        if self.process.is_alive():
            self.process.terminate()
            self.process.join(timeout=1)


class _ProcessTeam(Team):
    def __init__(self, size: int) -> None:
        self._size = size
        self._workers: list[_Worker] = []

    def evaluator(self, objective: Objective) -> Evaluator:
        try:
            pickled = cloudpickle.dumps(objective)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"The objective cannot be sent to a process ({error}): use the threads backend."
            ) from error
        objective.load_code()  # fills the compile cache once, for all the workers
        while len(self._workers) < self._size:
            self._workers.append(_Worker())
        self._exchange([objective_message(pickled)] * self._size)

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            messages = [points_message(rows) for rows in divide(points, count, self._size)]
            return gather(self._exchange(messages), values)

        return evaluate

    def close(self) -> None:
        for each in self._workers:
            each.pipe.close()  # at which a worker exits, even in mid-trial
        while self._workers:
            self._workers.pop().reap()

    def _exchange(self, messages: Sequence[bytes]) -> list[Any]:
        """Send each message to a worker and return the answers. Any failure ends them all."""
        try:
            for each, message in zip(self._workers, messages, strict=False):
                each.send(message)
            return self._answers(self._workers[: len(messages)])
        except BaseException:
            self.close()
            raise

    @staticmethod
    def _answers(workers: Sequence[_Worker]) -> list[Any]:
        awaited = {each.pipe.fileno(): each for each in workers}
        answers = dict.fromkeys(awaited)
        pipes = select.poll()
        for pipe in awaited:
            pipes.register(pipe, select.POLLIN)
        while awaited:
            ready = pipes.poll(_LIFE_CHECK_MILLISECONDS)
            for pipe, _ in ready:
                pipes.unregister(pipe)
                answer = answers[pipe] = awaited.pop(pipe).receive()
                if isinstance(answer, BaseException):
                    raise answer
            for each in [] if ready else awaited.values():
                if not each.process.is_alive():
                    raise each.obituary()
        return list(answers.values())
