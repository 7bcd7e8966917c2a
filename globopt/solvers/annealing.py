"""Algorithm 2 of the Lipetsk slides: simulated annealing, here with p independent chains."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.native import random
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Struct
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.status import Status

_Positive = Annotated[float, Field(gt=0)]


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


class _State(Struct):
    generator: random.Generator
    cycles: int
    cooling: float
    final_temperature: float
    longest_moves: Vector  # along each axis, as a share of its side
    temperature: float
    cycle: int
    positions: Matrix  # where each chain stands
    values: Vector  # there, or NaN until the chain has a finite one
    proposals: Matrix


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    """Steps 1 and 2.1. A chain that has no value yet tries anywhere."""
    # Hoisting the rows has LLVM vectorise this, which slows a trial of two variables by a fifth.
    for chain in range(len(points)):
        for axis in range(points.shape[1]):
            x = u = random.uniform(state.generator)
            if not math.isnan(state.values[chain]):
                move = (2 * u - 1) * state.longest_moves[axis]
                x = _reflected(state.positions[chain, axis] + move)
            points[chain, axis] = state.proposals[chain, axis] = x
    return len(points)


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    """Steps 2.2 and 3."""
    for chain in range(len(values)):
        current = state.values[chain]
        if _accepts(state, values[chain] - current) or math.isnan(current):
            state.values[chain] = values[chain]
            position, proposal = state.positions[chain], state.proposals[chain]
            for axis in range(len(position)):  # quicker than a row's copy, for a few variables
                position[axis] = proposal[axis]
    state.cycle += 1
    if state.cycle == state.cycles:
        state.cycle = 0
        state.temperature *= state.cooling
        if state.temperature < state.final_temperature:
            return Status.EXHAUSTED
    return Status.RUNNING


@kernel
def _reflected(x: float) -> float:
    """Off the walls at 0 and 1, which keeps the moves symmetric."""
    return 1 - abs(1 - abs(x))


@kernel
def _accepts(state: _State, rise: float) -> bool:
    """The Metropolis rule. It refuses a rise of NaN."""
    return rise <= 0 or random.uniform(state.generator) < math.exp(-rise / state.temperature)


class _AnnealingSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Annealing, spec: SearchSpec) -> None:
        self._start = random.word_for(spec.seed), settings.temperature
        sides = spec.sides if settings.units == "variable" else [1.0] * spec.dimension
        move = settings.neighbourhood
        self.state: _State = _State(
            generator=random.Generator(),
            cycles=settings.cycles,
            cooling=settings.cooling,
            final_temperature=settings.final_temperature,
            longest_moves=np.array([move / max(side, move) for side in sides]),
            positions=np.zeros((spec.p, spec.dimension)),
            values=np.zeros(spec.p),
            proposals=np.zeros((spec.p, spec.dimension)),
        )

    def begin(self) -> None:
        state = self.state
        state.generator.word, state.temperature = self._start
        state.cycle = -1  # the first points are no move
        state.values.numpy.fill(math.nan)
