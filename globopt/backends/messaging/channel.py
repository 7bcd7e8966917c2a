"""The parent's side of the messages to and from its workers."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from globopt.backends.children import Children
from globopt.backends.messaging.worker import Setup


class Channel(Children):
    """Carries messages to a `Worker` in each slot, and raises the errors that they answer with."""

    def __init__(self) -> None:
        self.busy: set[int] = set()

    @abstractmethod
    def send(self, slot: int, message: Setup | tuple[Any, ...]) -> None: ...

    @abstractmethod
    def receive(self) -> tuple[int, Any]:
        """The next answer of any busy slot."""

    def abandon(self, error: BaseException) -> None:
        """A search has failed, perhaps with workers still busy."""

    def submit(self, slot: int, *task: Any) -> None:
        self.send(slot, task)
        self.busy.add(slot)

    def collect(self) -> tuple[int, Any]:
        slot, answer = self.receive()
        self.busy.remove(slot)
        if isinstance(answer, BaseException):
            raise answer
        return slot, answer

    def drain(self) -> None:
        """Wait out the tasks of a search that failed."""
        while self.busy:
            self.busy.remove(self.receive()[0])

    def assign(self, setups: Sequence[Setup]) -> None:
        """Give each slot its setup, and wait until all are ready."""
        self.drain()
        for slot, setup in enumerate(setups):
            self.send(slot, setup)
            self.busy.add(slot)
        for _ in setups:
            self.collect()
