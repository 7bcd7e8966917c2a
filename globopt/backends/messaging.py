"""Workers reached by messages. Threads, processes and MPI differ only in the channel."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from globopt.backends.base import Evaluator, Team, gather
from globopt.backends.children import Children, Node
from globopt.backends.objective import Objective
from globopt.backends.servant import Job, evaluating
from globopt.shape import Shape


class Channel(Children):
    """Carries messages to a `Servant` in each slot, and raises the errors that they answer with."""

    def __init__(self) -> None:
        self.busy: set[int] = set()

    @abstractmethod
    def send(self, slot: int, message: Job | tuple[Any, ...]) -> None: ...

    @abstractmethod
    def receive(self) -> tuple[int, Any]:
        """The next answer of any busy slot."""

    def abandon(self, error: BaseException) -> None:
        """A search has failed, perhaps with workers still busy."""

    def submit(self, slot: int, *order: Any) -> None:
        self.send(slot, order)
        self.busy.add(slot)

    def collect(self) -> tuple[int, Any]:
        slot, answer = self.receive()
        self.busy.remove(slot)
        if isinstance(answer, BaseException):
            raise answer
        return slot, answer

    def drain(self) -> None:
        """Wait out the orders of a search that failed."""
        while self.busy:
            self.busy.remove(self.receive()[0])

    def assign(self, jobs: Sequence[Job]) -> None:
        """Give each slot its job, and wait until all are ready."""
        self.drain()
        for slot, job in enumerate(jobs):
            self.send(slot, job)
            self.busy.add(slot)
        for _ in jobs:
            self.collect()


class MessagingTeam(Team):
    root_evaluates = False
    """Whether the root takes a share of each batch itself, as one of the workers."""

    def __init__(self, shape: Shape, workers: int, channel: Channel) -> None:
        self.shape, self.workers, self.channel = shape, workers, channel

    @abstractmethod
    def team_of_child(self, slot: int) -> Callable[[], Team]:
        """Called in the child's worker, to start the team below it."""

    def lead(self, search: Callable[[Team, Any], Any], observer: Any) -> Any:
        try:
            return search(self, observer)
        except BaseException as error:
            self.channel.abandon(error)
            raise

    def evaluator(self, objective: Objective) -> Evaluator:
        channel, own_shares = self.channel, int(self.root_evaluates)
        # A search that needs no tree after all, such as that of one point, has these at least.
        workers = self.shape.branches[0] if self.shape.branches else self.workers
        objective.load_code()  # fills the compile cache once, for all the workers
        channel.assign([Job(partial(evaluating, objective))] * (workers - own_shares))

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            parts = min(count, workers)
            rows = [points[count * k // parts : count * (k + 1) // parts] for k in range(parts)]
            for slot, share in enumerate(rows[own_shares:]):
                channel.submit(slot, share.tolist())  # lists pickle ten times faster than arrays
            own = [objective.share(share) for share in rows[:own_shares]]
            answers = dict(channel.collect() for _ in rows[own_shares:])
            return gather([*own, *(answers[slot] for slot in sorted(answers))], values)

        return evaluate

    def children(self, count: int, build: Callable[[Team], Node]) -> Children:
        if (count,) != self.shape.branches[:1]:
            return super().children(count, build)
        teams = [self.team_of_child(slot) for slot in range(count)]
        self.channel.assign([Job(partial(_being_a_node, build, team)) for team in teams])
        return self.channel


def _being_a_node(
    build: Callable[[Team], Node], start_team: Callable[[], Team], stack: ExitStack
) -> Node:
    return build(stack.enter_context(start_team()))
