"""Algorithm 2 of the Lipetsk slides: simulated annealing, here with p independent chains."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.native import random
from globopt.native.compiler import Routine
from globopt.native.intrinsics import Address, doubles_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.status import Status

_Positive = Annotated[float, Field(gt=0)]
_STATE = layout(
    random=INTEGER,
    dimension=INTEGER,
    cycles=INTEGER,
    cooling=DOUBLE,
    final_temperature=DOUBLE,
    temperature=DOUBLE,
    cycle=INTEGER,
    reaches=ADDRESS,  # of the neighbourhood, as a share of each side
    points=ADDRESS,  # where each chain stands
    values=ADDRESS,  # NaN until it has a finite one
    proposals=ADDRESS,
)


class Annealing(SingleLevelSolver):
    name = "annealing"
    revision = 1

    temperature: _Positive = 40_000.0
    """The first, in the objective's units."""

    cycles: Annotated[int, Field(ge=1, le=10**9)] = 100
    """L, the moves of a chain at each temperature."""

    cooling: Annotated[float, Field(gt=0, lt=1)] = 0.9
    """r, which multiplies the temperature."""

    neighbourhood: _Positive = 0.01
    """The longest move along each axis."""

    units: Literal["side", "variable"] = "side"
    """Of the neighbourhood: a share of the box's side, or the variable's own as on the slides."""

    final_temperature: _Positive = 1e-6
    """The chains stop below it. The slides cool to zero, which never comes."""

    refine: bool = True
    """Step 4, the closing local search."""

    def start(self, spec: SearchSpec) -> Search:
        return _AnnealingSearch(self, spec)


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    """Steps 1 and 2.1. A chain that has no value yet tries anywhere."""
    state = record_at(address, _STATE)
    for chain in range(limit):
        for axis in range(state.dimension):
            place, x = chain * state.dimension + axis, random.uniform(state)
            if not math.isnan(doubles_at(state.values)[chain]):
                x = doubles_at(state.points)[place] + (2 * x - 1) * doubles_at(state.reaches)[axis]
                x = 1 - abs(1 - abs(x))  # off the walls, which keeps the moves symmetric
            doubles_at(points)[place] = doubles_at(state.proposals)[place] = x
    return limit


@Routine
def _tell(address: Address, told: Address, count: int, slot: int) -> int:
    """Steps 2.2 and 3."""
    state = record_at(address, _STATE)
    values = doubles_at(state.values)
    for chain in range(count):
        rise = doubles_at(told)[chain] - values[chain]
        is_taken = rise <= 0 or random.uniform(state) < math.exp(-rise / state.temperature)
        if is_taken or math.isnan(values[chain]):
            values[chain] = doubles_at(told)[chain]
            for place in range(chain * state.dimension, (chain + 1) * state.dimension):
                doubles_at(state.points)[place] = doubles_at(state.proposals)[place]
    state.cycle += 1
    if state.cycle == state.cycles:
        state.cycle = 0
        state.temperature *= state.cooling
        if state.temperature < state.final_temperature:
            return Status.EXHAUSTED.value
    return Status.RUNNING.value


class _AnnealingSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Annealing, spec: SearchSpec) -> None:
        self._start = random.state_for(spec.seed), settings.temperature
        self._values = np.zeros(spec.p)
        sides = spec.sides if settings.units == "variable" else [1.0] * spec.dimension
        reach = settings.neighbourhood
        self.state = Struct(
            _STATE,
            dimension=spec.dimension,
            cycles=settings.cycles,
            cooling=settings.cooling,
            final_temperature=settings.final_temperature,
            reaches=np.array([reach / max(side, reach) for side in sides]),
            points=np.zeros((spec.p, spec.dimension)),
            values=self._values,
            proposals=np.zeros((spec.p, spec.dimension)),
        )

    def begin(self) -> None:
        self.state["random"], self.state["temperature"] = self._start
        self.state["cycle"] = -1  # the first points are no move
        self._values[:] = math.nan
