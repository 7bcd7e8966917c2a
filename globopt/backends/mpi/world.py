"""The ranks of an MPI job. Rank 0 runs the program, and the others serve it.

It imports no compiled code, so that a rank starts quickly.
"""

import math
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Collection
from functools import cache
from typing import Any, TypeVar

from globopt.backends.messaging.worker import Worker, pickled_error
from globopt.backends.mpi.environment import launched_ranks
from globopt.cores import Placement, cores_between, placement
from globopt.errors import UnsuitableError

Result = TypeVar("Result")

TASK, ANSWER, RELEASE, DONE = range(4)
NO_MPI = (
    'The mpi backend needs mpi4py and an MPI library: in the checkout, pip install ".[mpi]" '
    'with a cluster\'s own MPI, or ".[mpich]" on a laptop.'
)

# MPI's own waits spin. A rank here spins only briefly, then sleeps for a small share of the time
# that it has waited, which bounds both its use of a core and its delay.
_SPIN_SECONDS, _SLEEP_SHARE, _SHORTEST_SLEEP, _LONGEST_SLEEP = 3e-4, 1 / 50, 5e-5, 0.01
_DONE_SECONDS = 2.0


class World:
    """Every rank must make it, and at the same point of the program."""

    def __init__(self) -> None:
        try:
            from mpi4py import MPI
        except (ImportError, RuntimeError) as error:  # the latter if it finds no library
            raise UnsuitableError(NO_MPI) from error
        self._mpi = MPI
        self._ranks = MPI.COMM_WORLD.Dup()  # apart from any messages of the user's
        self.rank, self.size = self._ranks.rank, self._ranks.size
        if self.size < launched_ranks():
            raise UnsuitableError(
                f"The {launched_ranks()} ranks started unconnected. Use the mpiexec of the MPI "
                "that mpi4py loads, or give srun its PMI: --mpi=pmi2, or pmix for Open MPI."
            )
        self.placements: list[Placement] = self._ranks.allgather(placement())
        self.cores = cores_between(self.placements)
        # Where ranks outnumber cores, one that looks often takes the core from one with work.
        crowding = max(1, self.size // self.cores)
        self._spin_seconds = _SPIN_SECONDS * (crowding == 1)
        self._shortest_sleep = _SHORTEST_SLEEP * crowding
        self.is_led = False
        self.unwanted_answers = 0
        """Still due to this rank from a search that failed."""

    def discard_unwanted_answers(self, patience: float = math.inf) -> None:
        while self.unwanted_answers:
            self.receive([ANSWER], patience)
            self.unwanted_answers -= 1

    def send(self, rank: int, tag: int, message: bytes) -> None:
        self._ranks.Send([message, self._mpi.BYTE], rank, tag)

    def receive(
        self, tags: Collection[int], patience: float = math.inf, unless: Callable[[], bool] = bool
    ) -> tuple[int, int, bytes]:
        """The sender, tag and content of the next message that has one of these tags.

        Raises `TimeoutError` when its patience ends, or as soon as `unless` is true.
        """
        status, started = self._mpi.Status(), time.monotonic()
        while True:
            for tag in tags:
                # Twice, since a probe that finds nothing is what makes MPI look for new messages.
                if message := self._probe(tag, status) or self._probe(tag, status):
                    content = bytearray(status.Get_count())
                    message.Recv([content, self._mpi.BYTE])
                    return status.source, tag, bytes(content)
            waited = time.monotonic() - started
            if waited > patience or unless():
                raise TimeoutError
            if waited < self._spin_seconds:
                os.sched_yield()
            else:
                time.sleep(min(max(waited * _SLEEP_SHARE, self._shortest_sleep), _LONGEST_SLEEP))

    def run(self, program: Callable[[], Result]) -> Result:
        """Call `program` on rank 0 alone. Every rank returns what it does, or raises."""
        if self.is_led:
            return program()
        if self.rank > 0:
            return self._serve()  # type: ignore[no-any-return]
        self.is_led = True
        try:
            result = program()
        except BaseException as error:
            self._release(pickled_error(error), error)
            raise
        self._release(pickle.dumps(result), None)
        return result

    def _probe(self, tag: int, status: Any) -> Any:
        return self._ranks.Improbe(self._mpi.ANY_SOURCE, tag, status)

    def _serve(self) -> Any:
        # The launcher passes signals to all ranks. They are rank 0's to handle.
        handlers = {n: signal.signal(n, signal.SIG_IGN) for n in (signal.SIGINT, signal.SIGTERM)}
        with Worker() as worker:
            sender, tag, message = self.receive([TASK, RELEASE])
            while tag == TASK:
                self.send(sender, ANSWER, worker.answer_pickled(message))
                sender, tag, message = self.receive([TASK, RELEASE])
        self.discard_unwanted_answers()
        self.send(0, DONE, b"")
        for number, handler in handlers.items():
            signal.signal(number, handler)
        result = pickle.loads(message)
        if isinstance(result, BaseException):
            raise result
        return result

    def _release(self, result: bytes, error: BaseException | None) -> None:
        self.is_led = False
        for rank in range(1, self.size):
            self.send(rank, RELEASE, result)
        try:
            self.discard_unwanted_answers(_DONE_SECONDS)
            for _ in range(1, self.size):
                self.receive([DONE], _DONE_SECONDS)
        except TimeoutError:  # some rank is deep in a trial that no one wants
            if error:
                traceback.print_exception(error)
            sys.stdout.flush()
            self._ranks.Abort(1)


@cache
def world() -> World:
    return World()
