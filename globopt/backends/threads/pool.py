"""Python threads, for Python objectives and for the children of a tree.

`ThreadPoolExecutor` would hold up the interpreter's exit until its trials ended, even on Ctrl-C.
"""

import threading
from queue import SimpleQueue
from typing import Any

from globopt.backends.abandonment import heed, signal_of_this_thread
from globopt.backends.messaging import Channel
from globopt.backends.servant import Job, Servant

_Inbox = SimpleQueue[Job | tuple[Any, ...] | None]


class Pool(Channel):
    """A slot's thread starts with its first message."""

    def __init__(self) -> None:
        super().__init__()
        self._inboxes: dict[int, _Inbox] = {}
        self._answers: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        self._abandoned = signal_of_this_thread() or threading.Event()

    def send(self, slot: int, message: Job | tuple[Any, ...]) -> None:
        if slot not in self._inboxes:
            self._inboxes[slot] = SimpleQueue()
            threading.Thread(target=self._serve, args=[slot], name="globopt", daemon=True).start()
        self._inboxes[slot].put(message)

    def receive(self) -> tuple[int, Any]:
        return self._answers.get()

    def has_answered(self) -> bool:
        return not self._answers.empty()

    def abandon(self, error: BaseException) -> None:
        self._abandoned.set()
        # A trial cannot be stopped. Unless the user is waiting, none outlives its search.
        if not isinstance(error, KeyboardInterrupt):
            self.drain()
            self._abandoned.clear()

    def dismiss(self) -> None:
        for inbox in self._inboxes.values():
            inbox.put(None)

    def _serve(self, slot: int) -> None:
        heed(self._abandoned)
        with Servant() as servant:
            for message in iter(self._inboxes[slot].get, None):
                self._answers.put((slot, servant.answer(message)))
