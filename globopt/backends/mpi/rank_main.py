"""The program of a rank that globopt has launched: `python -m ... SOCKET RANKS`."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Client, Connection
from typing import Any

from globopt.backends.messaging.worker import exit_on_hangup, pickled_error
from globopt.backends.mpi.world import world
from globopt.errors import UnsuitableError

CPUS = "GLOBOPT_RANK_CPUS"
"""The variable that holds the CPUs on which the workers were counted."""


@dataclass(frozen=True)
class SearchRequest:
    """One search for rank 0 to lead. It is answered with its result or its error."""

    start_executor: Callable[[], Any]
    search: Callable[[Any, Any], Any]
    is_observed: bool


@dataclass(frozen=True)
class IterationReport:
    """Sent after each iteration of an observed search, and answered with whether to stop."""

    outcome: Any


def main(address: str, ranks: int) -> None:
    # So that unconnected ranks are noticed under any launcher.
    os.environ["PMI_SIZE"] = os.environ.get("PMI_SIZE", str(ranks))
    if cpus := os.environ.pop(CPUS, None):  # whatever the launcher has pinned this rank to
        with suppress(OSError):  # srun may have put it on another node
            os.sched_setaffinity(0, map(int, cpus.split(",")))
    try:
        job = world()
    except UnsuitableError as error:
        refusal = Client(address)  # each rank is on its own, and the first to call is heard
        refusal.send_bytes(pickle.dumps(error))
        refusal.poll(None)
        return
    job.run(lambda: _lead(Client(address)))


def _lead(pipe: Connection) -> None:
    def observe(outcome: Any) -> bool:
        pipe.send_bytes(pickle.dumps(IterationReport(outcome)))
        return bool(pickle.loads(pipe.recv_bytes()))

    exit_on_hangup(pipe, status=1)
    pipe.send_bytes(pickle.dumps(None))
    while True:
        try:
            if (request := pickle.loads(pipe.recv_bytes())) is None:
                return
            with request.start_executor() as executor:
                result = executor.run_at_root(
                    request.search, observe if request.is_observed else None
                )
            answer = pickle.dumps(result)
        except BaseException as error:
            answer = pickled_error(error)
        pipe.send_bytes(answer)


if __name__ == "__main__":
    # By its own name, so that the classes above are pickled as the parent knows them.
    from globopt.backends.mpi import rank_main

    rank_main.main(sys.argv[1], int(sys.argv[2]))
