"""Ctrl-C for compiled loops, which never return to the interpreter to look for signals."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")

# The system may hand a signal to another thread, and then nothing wakes this one.
_LOOK_FOR_SIGNALS_SECONDS = 0.1


def run_interruptibly(work: Callable[[], Result], cancel: Callable[[], None]) -> Result:
    """Run `work`, which must release the GIL, while this thread stays free to take a signal.

    If a signal raises here, `cancel` must make `work` return soon, even if it has not yet begun.
    """
    future: Future[Result] = Future()

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

    try:
        threading.Thread(target=run, name="globopt-search", daemon=True).start()
        while True:
            try:
                future.exception(_LOOK_FOR_SIGNALS_SECONDS)
                break
            except TimeoutError:
                continue
    except BaseException:
        cancel()
        if not future.cancel():
            future.exception()  # its memory must outlive it
        raise
    return future.result()
