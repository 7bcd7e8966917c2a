"""The life of a worker process, and the messages that it takes."""

import os
import pickle
import select
import sys
import threading
import traceback
from multiprocessing.connection import Connection

import cloudpickle
import numpy as np

from globopt.backends.objective import Objective


def objective_message(pickled: bytes) -> bytes:
    """Answered with None once the worker is ready for trials."""
    return pickle.dumps((pickled, None))


def points_message(points: np.ndarray) -> bytes:
    """Answered with a `Share`. Arrays go as bytes, which pickle ten times faster."""
    return pickle.dumps((points.tobytes(), points.shape))


def serve(pipe: Connection) -> None:
    """Answer messages until the pipe closes. An exception is an answer too."""
    threading.Thread(target=_exit_on_hangup, args=[pipe], daemon=True).start()
    objective: Objective
    while True:
        try:
            content, shape = pickle.loads(pipe.recv_bytes())
        except (EOFError, ConnectionError):
            return
        try:
            if shape is None:
                objective = pickle.loads(content)
                objective.load_code()
                answer = pickle.dumps(None)
            else:
                answer = pickle.dumps(objective.share(np.frombuffer(content).reshape(shape)))
        except BaseException as error:
            answer = _pickled_error(error)
        try:
            pipe.send_bytes(answer)
        except ConnectionError:
            return


def _exit_on_hangup(pipe: Connection) -> None:
    """End in mid-trial if the parent closes the pipe or is killed, so as to leave no orphan."""
    watch = select.poll()
    watch.register(pipe, select.POLLHUP)
    watch.poll()
    try:
        sys.stdout.flush()  # what the objective has printed
    finally:
        os._exit(0)


def _pickled_error(error: BaseException) -> bytes:
    trace = "In the worker process:\n" + "".join(traceback.format_tb(error.__traceback__))
    try:
        error.add_note(trace)
        pickled: bytes = cloudpickle.dumps(error)
        pickle.loads(pickled)
    except Exception:  # some exceptions cannot be rebuilt from their arguments
        return pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}\n{trace}"))
    return pickled
