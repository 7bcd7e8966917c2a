"""A worker's side of a channel. It imports no compiled code, so that workers start quickly."""

import os
import pickle
import select
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import cloudpickle

from globopt.backends.objective import Objective
from globopt.errors import InputError


@dataclass(frozen=True)
class Setup:
    """A message that says what to do with the tasks that follow, each a tuple of arguments."""

    set_up: Callable[[ExitStack], Callable[..., Any]]
    """Returns the handler of tasks. What it enters on the stack lasts until the next setup."""


def evaluating(objective: Objective, stack: ExitStack) -> Callable[..., Any]:
    objective.load_code()
    return objective.share


class Worker(ExitStack):
    """Answers every message: a setup with None, a task with its result, and any with an error."""

    def answer(self, message: Setup | tuple[Any, ...]) -> Any:
        try:
            if not isinstance(message, Setup):
                return self._handler(*message)
            self.close()
            self._handler: Callable[..., Any] = message.set_up(self)
        except BaseException as error:
            return error
        return None

    def answer_pickled(self, message: bytes) -> bytes:
        try:
            answer = self.answer(pickle.loads(message))
        except Exception as error:
            answer = error
        return pickled_error(answer) if isinstance(answer, BaseException) else pickle.dumps(answer)


def pickled(message: Any) -> bytes:
    """Tasks are plain data. The rest may hold the user's lambdas and closures."""
    if isinstance(message, tuple):
        return pickle.dumps(message)
    try:
        return bytes(cloudpickle.dumps(message))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"The objective cannot be sent to a process ({error}): use the threads backend."
        ) from error


def pickled_error(error: BaseException) -> bytes:
    trace = "In the worker process:\n" + "".join(traceback.format_tb(error.__traceback__))
    try:
        error.add_note(trace)
        content: bytes = cloudpickle.dumps(error)
        pickle.loads(content)
    except Exception:  # some exceptions cannot be rebuilt from their arguments
        return pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}\n{trace}"))
    return content


def serve_pipe(pipe: Connection) -> None:
    """The life of a worker process."""
    exit_on_hangup(pipe, status=0)
    worker = Worker()
    try:
        while True:
            pipe.send_bytes(worker.answer_pickled(pipe.recv_bytes()))
    except (EOFError, ConnectionError):
        return


def exit_on_hangup(pipe: Connection, status: int) -> None:
    """End in mid-trial if the other side closes the pipe or is killed, so as to leave no orphan."""

    def watch() -> None:
        events = select.poll()
        events.register(pipe, select.POLLHUP)
        events.poll()
        try:
            sys.stdout.flush()  # what the objective has printed
        finally:
            os._exit(status)

    threading.Thread(target=watch, daemon=True).start()
