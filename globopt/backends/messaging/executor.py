"""The executor that sends batches of trials, or subproblems, through a channel."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from globopt.backends.base import Evaluator, Executor, gather
from globopt.backends.children import Children, TaskHandler
from globopt.backends.messaging.channel import Channel
from globopt.backends.messaging.worker import Setup, evaluating
from globopt.backends.objective import Objective
from globopt.topology import Topology


class MessagingExecutor(Executor):
    root_evaluates = False
    """Whether the root takes a share of each batch itself, as one of the workers."""

    def __init__(self, topology: Topology, workers: int, channel: Channel) -> None:
        self.topology, self.workers, self.channel = topology, workers, channel

    @abstractmethod
    def executor_of_child(self, slot: int) -> Callable[[], Executor]:
        """Called in the child's worker, to start the executor below it."""

    def run_at_root(self, search: Callable[[Executor, Any], Any], observer: Any) -> Any:
        try:
            return search(self, observer)
        except BaseException as error:
            self.channel.abandon(error)
            raise

    def evaluator(self, objective: Objective) -> Evaluator:
        channel, own_shares = self.channel, int(self.root_evaluates)
        # A search that needs no tree after all, such as that of one point, has these at least.
        workers = self.topology.branches[0] if self.topology.branches else self.workers
        objective.load_code()  # fills the compile cache once, for all the workers
        channel.assign([Setup(partial(evaluating, objective))] * (workers - own_shares))

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            parts = min(count, workers)
            rows = [points[count * k // parts : count * (k + 1) // parts] for k in range(parts)]
            for slot, share in enumerate(rows[own_shares:]):
                channel.submit(slot, share.tolist())  # lists pickle ten times faster than arrays
            own = [objective.share(share) for share in rows[:own_shares]]
            answers = dict(channel.collect() for _ in rows[own_shares:])
            return gather([*own, *(answers[slot] for slot in sorted(answers))], values)

        return evaluate

    def children(self, count: int, build: Callable[[Executor], TaskHandler]) -> Children:
        if (count,) != self.topology.branches[:1]:
            # An only child needs no worker, and a topology with too few has lost its branches.
            if count == 1 or not self.topology.branches:
                return super().children(count, build)
            raise ValueError(
                f"Workers that were started for {self.topology} cannot be {count} children."
            )
        executors = [self.executor_of_child(slot) for slot in range(count)]
        self.channel.assign(
            [Setup(partial(_being_a_node, build, executor)) for executor in executors]
        )
        return self.channel


def _being_a_node(
    build: Callable[[Executor], TaskHandler],
    start_executor: Callable[[], Executor],
    stack: ExitStack,
) -> TaskHandler:
    return build(stack.enter_context(start_executor()))
