"""An objective that is another program."""

import atexit
import hashlib
import math
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated, Any, Self

import numpy as np
from pydantic import Field, computed_field, model_validator

from globopt.backends.messaging.cancellation import AbandonedError, signal_of_this_thread
from globopt.errors import InputError, comma_advice
from globopt.problems.base import Problem, Repeated
from globopt.problems.box import Box

_PLACE = re.compile(r"\{x(\d+)\}")
_NO_VALUE = re.compile(r"NA|[-+]?nan\(\w*\)")  # as R and some C libraries print it
_LOOK_SECONDS = 0.05
_TAIL_BYTES = 4096
_running: set[int] = set()


class ProgramFailedError(RuntimeError):
    """The program ended with an error, or printed no value."""


@dataclass(frozen=True)
class _Program:
    words: tuple[str, ...]
    timeout: float

    def __call__(self, x: np.ndarray) -> float:
        command = self.command_at([repr(float(number)) for number in x])
        # Files and not pipes: a program may print without end, or leave a child that holds them.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
            _running.add(process.pid)
            try:
                if not self._ends_in_time(process):
                    return math.nan
            finally:
                if process.returncode is None:
                    _kill_with_children(process.pid)
                    process.wait()
                _running.discard(process.pid)
            if process.returncode:
                cause = f"ended with status {process.returncode}. {_last_line(err)}".strip()
                raise ProgramFailedError(f"{shlex.join(command)} {cause}")
            return _number_in(_last_line(out), command)

    def command_at(self, numbers: list[str]) -> list[str]:
        places = [int(place) for word in self.words for place in _PLACE.findall(word)]
        for place in places:
            if not 1 <= place <= len(numbers):
                raise InputError(f"The command has {{x{place}}}: write 1 to {len(numbers)} there.")
        filled = [_PLACE.sub(lambda m: numbers[int(m[1]) - 1], word) for word in self.words]
        return filled if places else filled + numbers

    def _ends_in_time(self, process: "subprocess.Popen[bytes]") -> bool:
        deadline, abandoned = time.monotonic() + self.timeout, signal_of_this_thread()
        while (left := deadline - time.monotonic()) > 0:
            with suppress(subprocess.TimeoutExpired):
                process.wait(min(left, _LOOK_SECONDS))
                return True
            if abandoned and abandoned.is_set():
                raise AbandonedError
        return False


def external_program(command: str | Sequence[Any], timeout: float | None = None) -> _Program:
    """An objective that runs a program for each trial, and never through a shell.

    The point's numbers replace `{x1}`, `{x2}`, … in the command, or else follow it as arguments.
    The last line that the program prints is the value. After `timeout` seconds it is killed, and
    the trial has no value. A status other than 0 raises `RuntimeError`.
    """
    try:
        words = shlex.split(command) if isinstance(command, str) else list(map(str, command))
    except (ValueError, TypeError) as error:
        raise InputError(f"Cannot read the command {command!r}: {error}.") from None
    if not words or not shutil.which(program := os.path.expanduser(words[0])):  # noqa: PTH111
        raise InputError(
            f"The command {shlex.join(words)!r} does not start with a program that can be run. "
            "Give its path, as in ./model, and make it executable."
        )
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}.")
    return _Program((program, *words[1:]), timeout or math.inf)


class External(Repeated):
    revision = 1

    command: Any
    """As for `external_program`."""
    bounds: Any
    timeout: Annotated[float, Field(gt=0)] | None = None
    minimum: float | None = None
    label: str | None = None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def checksum(self) -> str:
        """Of the program and the files that it is given, so that an edit is a new problem."""
        program, *arguments = external_program(self.command).words
        files = [shutil.which(program) or program, *filter(os.path.isfile, arguments)]
        digests = [_digest_of(file) for file in files]
        return hashlib.sha256("".join(digests).encode()).hexdigest()[:12]

    @model_validator(mode="after")
    def _check_command(self) -> Self:
        external_program(self.command).command_at([""] * len(self.problem(0).bounds))
        return self

    @property
    def name(self) -> str:
        return "external"

    @property
    def title(self) -> str:
        words = external_program(self.command).words
        return self.label or " ".join(Path(word).name for word in words[:2])

    @property
    def distinct(self) -> int:
        return 1

    def problem(self, place: int) -> Problem:
        bounds = Box.checked(self.bounds).pairs
        return Problem(external_program(self.command, self.timeout), bounds, minimum=self.minimum)


def _digest_of(file: str) -> str:
    with suppress(OSError), Path(file).open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
    return ""


def _last_line(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    return file.read().decode("utf-8-sig", errors="replace").strip().rpartition("\n")[2].strip()


def _number_in(line: str, command: list[str]) -> float:
    if _NO_VALUE.fullmatch(line):
        return math.nan
    try:
        return float(re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", line))  # as Fortran prints
    except ValueError:
        raise ProgramFailedError(
            f"{shlex.join(command)} must print one number as its last line, not {line!r}."
            + comma_advice(line)
        ) from None


def _kill_with_children(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for each in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                each.kill()


@atexit.register
def _kill_those_left() -> None:
    """After Ctrl-C, the threads that wait for them are not given time to."""
    for pid in list(_running):
        _kill_with_children(pid)
