"""The engine's calls to a search's ask and tell. It trusts neither to keep the rules."""

from enum import IntEnum
from typing import Self

import numpy as np

from globopt.engine.box_transform import BoxTransform, map_to_box
from globopt.engine.subproblem import Subproblem
from globopt.errors import InputError
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.solver_api.search import Ask, Search, Tell
from globopt.solver_api.status import Status


class _Fault(IntEnum):
    NONE = 0
    COUNT = 1
    POINT = 2
    STATUS = 3


_FAULTS = {
    _Fault.COUNT: "ask must return a count from 0 to len(points), which can be less than p.",
    _Fault.POINT: "ask has written NaN into a point.",
    _Fault.STATUS: "tell must return RUNNING, NEEDS_ROOM, ACCURACY, EXHAUSTED or UNPROVED.",
}


class SearchCalls(Struct):
    ask: Ask
    tell: Tell
    asked: Matrix  # what the search writes: its own variables
    transform: BoxTransform
    points: Matrix  # the same points in the box, with the variables that other levels have fixed
    values: Vector
    fault: _Fault  # it ends the search, since compiled code cannot raise

    @classmethod
    def of(cls, subproblem: Subproblem, batch_size: int) -> Self:
        box, axes = subproblem.box, subproblem.axes
        return cls(
            asked=np.zeros((batch_size, len(axes))),
            transform=BoxTransform(axes=axes, lower=box.lower, upper=box.upper),
            points=np.zeros((batch_size, box.dimension)),
            values=np.zeros(batch_size),
        )

    def use(self, search: Search) -> None:
        self.ask, self.tell = search.routines()
        self.transform.is_from_unit_cube = search.uses_unit_cube

    def raise_any_fault(self) -> None:
        if self.fault:
            raise InputError(f"The solver's {_FAULTS[self.fault]}")


@kernel
def ask(calls: SearchCalls, limit: int, slot: int) -> int:
    """Have at most `limit` points written into `points`. Returns how many came."""
    count = calls.ask(calls.asked[:limit], slot)
    if not 0 <= count <= limit:
        calls.fault = _Fault.COUNT
        return 0
    for row in range(count):
        if not map_to_box(calls.transform, calls.asked[row], calls.points[row]):
            calls.fault = _Fault.POINT
            return 0
    return count


@kernel
def tell(calls: SearchCalls, count: int, slot: int) -> Status:
    """Give it the first `count` of the `values`."""
    status = calls.tell(calls.values[:count], slot)
    # The target, the budget and the callback are the engine's to judge.
    if status.value > Status.EXHAUSTED.value and status != Status.UNPROVED:
        calls.fault = _Fault.STATUS
        return Status.EXHAUSTED
    return status
