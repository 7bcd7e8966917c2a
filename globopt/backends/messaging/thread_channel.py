"""Python threads, for Python objectives and for the children of a tree.

`ThreadPoolExecutor` would hold up the interpreter's exit until its trials ended, even on Ctrl-C.
"""

import threading
from queue import SimpleQueue
from typing import Any

from globopt.backends.messaging.cancellation import set_signal_of_this_thread, signal_of_this_thread
from globopt.backends.messaging.channel import Channel
from globopt.backends.messaging.worker import Setup, Worker

_Inbox = SimpleQueue[Setup | tuple[Any, ...] | None]


class ThreadChannel(Channel):
    """A slot's thread starts with its first message."""

    def __init__(self) -> None:
        super().__init__()
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.busy.clear()
        self._inboxes: dict[int, _Inbox] = {}
        self._threads: list[threading.Thread] = []
        self._answers: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        self._abandoned = signal_of_this_thread() or threading.Event()

    def send(self, slot: int, message: Setup | tuple[Any, ...]) -> None:
        if slot not in self._inboxes:
            self._inboxes[slot] = SimpleQueue()
            ends = slot, self._inboxes[slot], self._answers, self._abandoned
            self._threads.append(threading.Thread(None, _serve, "globopt", ends, daemon=True))
            self._threads[-1].start()
        self._inboxes[slot].put(message)

    def receive(self) -> tuple[int, Any]:
        return self._answers.get()

    def has_answered(self) -> bool:
        return not self._answers.empty()

    def abandon(self, error: BaseException | None = None) -> None:
        """End the threads. Those of a whole tree share one signal, which its top pool gives."""
        if self._abandoned is not signal_of_this_thread():
            self._abandoned.set()
        for inbox in self._inboxes.values():
            inbox.put(None)
        # A trial cannot be stopped. Unless the user is waiting, none outlives its search.
        if not isinstance(error, KeyboardInterrupt):
            for thread in self._threads:
                thread.join()
        self._start_afresh()


def _serve(
    slot: int, inbox: _Inbox, answers: SimpleQueue[tuple[int, Any]], abandoned: threading.Event
) -> None:
    set_signal_of_this_thread(abandoned)
    with Worker() as worker:
        for message in iter(inbox.get, None):
            answers.put((slot, worker.answer(message)))
