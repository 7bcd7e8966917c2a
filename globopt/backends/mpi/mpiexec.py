"""Ranks that globopt launches itself, for a program that was started without `mpiexec`.

This process stays outside MPI and hands each search to rank 0 over a socket. So it outlives a rank
that dies, and can say why.
"""

import os
import pickle
import re
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, Any

from globopt.backends.base import Evaluator, Executor
from globopt.backends.messaging.worker import pickled
from globopt.backends.mpi import rank_main
from globopt.backends.mpi.mpiexec_setup import environment_for_mpiexec, folder_for_a_socket
from globopt.backends.mpi.rank_main import IterationReport, SearchRequest
from globopt.backends.mpi.world import NO_MPI
from globopt.backends.objective import Objective
from globopt.errors import UnsuitableError, WorkerDiedError

# What MPICH's launcher prints when a rank dies. The error says the same in a line.
_BANNER = re.compile(r"={20}|=   [A-Z]|YOUR APPLICATION|This typically|Please see the FAQ|$")
_LOOK_SECONDS, _EXIT_SECONDS = 0.2, 5.0
_START_SECONDS, _START_SECONDS_PER_RANK = 300, 2


def find_mpiexec() -> str:
    chosen = os.environ.get("GLOBOPT_MPIEXEC")
    # This environment's own comes first: it belongs to the library that mpi4py will load.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    found = shutil.which(chosen or "mpiexec", path=path)
    if chosen and not found:
        raise UnsuitableError(f"GLOBOPT_MPIEXEC is {chosen}, which is no program: correct it.")
    if not found or not find_spec("mpi4py"):
        raise UnsuitableError(NO_MPI)
    return found


class LaunchedExecutor(Executor):
    def __init__(
        self, ranks: int, start_executor: Callable[[], Executor], *, stays_here: bool = False
    ) -> None:
        """Unless it `stays_here`, mpiexec may use the other nodes of a cluster's job."""
        self._launch, self._start_executor = partial(_MpiJob, ranks, stays_here), start_executor
        self._job: _MpiJob | None = self._launch()

    def evaluator(self, objective: Objective) -> Evaluator:
        raise NotImplementedError("The search runs on rank 0, with the executor that is there.")

    def run_at_root(self, search: Callable[[Executor, Any], Any], observer: Any) -> Any:
        request = pickled(
            SearchRequest(self._start_executor, search, is_observed=observer is not None)
        )
        job = self._job = self._job or self._launch()
        try:
            answer = job.ask(request)
            while isinstance(answer, IterationReport):
                answer = job.ask(pickle.dumps(observer(answer.outcome)))
            if isinstance(answer, BaseException):
                raise answer
        except BaseException:
            self._job = None
            job.end(gently=False)  # other ranks may be deep in trials
            raise
        return answer

    def close(self) -> None:
        if self._job:
            self._job.end(gently=True)


class _MpiJob:
    def __init__(self, ranks: int, stays_here: bool) -> None:
        self._is_muted = False
        self._pipe: Connection | None = None
        with folder_for_a_socket() as folder, socket.socket(socket.AF_UNIX) as door:
            address = str(Path(folder, "globopt"))
            door.bind(address)
            door.listen()
            door.settimeout(_LOOK_SECONDS)
            program = [sys.executable, "-u", "-m", rank_main.__name__, address, str(ranks)]
            self._mpiexec = subprocess.Popen(
                [find_mpiexec(), "-n", str(ranks), *program],
                env=environment_for_mpiexec(stays_here=stays_here),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
                start_new_session=True,  # Ctrl-C is this process's to handle
            )
            outputs = {self._mpiexec.stdout: sys.stdout, self._mpiexec.stderr: sys.stderr}
            self._relays = [
                threading.Thread(target=self._relay, args=pair, daemon=True)
                for pair in outputs.items()
            ]
            for relay in self._relays:
                relay.start()
            try:
                self._pipe = self._accept(door, _START_SECONDS + _START_SECONDS_PER_RANK * ranks)
                if refusal := self._receive():
                    raise refusal
            except BaseException:
                self.end(gently=False)
                raise

    def ask(self, message: bytes) -> Any:
        assert self._pipe
        with suppress(ConnectionError):  # a death is reported when its answer is due
            self._pipe.send_bytes(message)
        return self._receive()

    def end(self, *, gently: bool) -> None:
        self._is_muted = not gently
        if gently and self._pipe:
            with suppress(ConnectionError, subprocess.TimeoutExpired):
                self._pipe.send_bytes(pickle.dumps(None))
                self._mpiexec.wait(_EXIT_SECONDS)
        if self._pipe:
            self._pipe.close()  # at which rank 0 exits, and the launcher kills the rest
        else:
            self._mpiexec.terminate()
        try:
            self._mpiexec.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            self._mpiexec.kill()
            self._mpiexec.wait()
        for relay in self._relays:
            relay.join(_LOOK_SECONDS)

    def _accept(self, door: socket.socket, patience: float) -> Connection:
        deadline = time.monotonic() + patience
        while (status := self._mpiexec.poll()) is None and time.monotonic() < deadline:
            with suppress(TimeoutError):
                return Connection(door.accept()[0].detach())
        fate = f"took over {patience} s" if status is None else f"ended with status {status}"
        raise WorkerDiedError(
            f"The MPI ranks did not start: {find_mpiexec()} {fate}. "
            "Mend what it reports, or set GLOBOPT_MPIEXEC to another."
        )

    def _receive(self) -> Any:
        assert self._pipe
        with suppress(EOFError, ConnectionError):
            while self._mpiexec.poll() is None or self._pipe.poll():
                if self._pipe.poll(_LOOK_SECONDS):
                    return pickle.loads(self._pipe.recv_bytes())
        with suppress(subprocess.TimeoutExpired):
            self._mpiexec.wait(_EXIT_SECONDS)
        status = self._mpiexec.returncode or 0
        name = signal.strsignal(status % 128) if 0 < status % 128 < 32 else None
        raise WorkerDiedError(
            f"An MPI rank died (status {status}{f', which as a signal is {name}' * bool(name)}). "
            "The objective may have crashed or run out of memory: try it with the serial backend."
        )

    def _relay(self, source: IO[str], sink: IO[str]) -> None:
        with source:
            for line in source:
                if not self._is_muted and not _BANNER.match(line):
                    sink.write(line)
