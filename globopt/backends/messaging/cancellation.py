"""How the threads of a tree learn that their search has failed or been interrupted.

A thread cannot be stopped from outside, and a strip could keep it busy for hours.
"""

import threading

_of_thread = threading.local()


class AbandonedError(Exception):
    """Ends a worker thread's search. No one reads it."""


def signal_of_this_thread() -> threading.Event | None:
    """None unless the thread is a worker."""
    return getattr(_of_thread, "signal", None)


def set_signal_of_this_thread(signal: threading.Event) -> None:
    _of_thread.signal = signal
