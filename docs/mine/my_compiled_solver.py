"""The (1+1) evolution strategy: Gaussian steps from the best point, sized by the one-fifth rule."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from globopt.native import random
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Struct
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.status import Status


class OneFifth(SingleLevelSolver):
    name = "one_fifth"
    revision = 1

    sigma: Annotated[float, Field(gt=0, le=1)] = 0.3
    """The first step size, as a share of each side."""

    def start(self, spec: SearchSpec) -> Search:
        return OneFifthSearch(self, spec)


class State(Struct):
    generator: random.Generator
    x: Vector  # the best point
    value: float  # f(x)
    sigma: float
    least_sigma: float
    asked: Matrix  # the points under way


@Routine
def ask(state: State, points: Matrix, slot: int) -> int:
    for k in range(len(points)):
        for i in range(len(state.x)):
            y = state.x[i] + state.sigma * normal(state.generator)
            points[k, i] = min(max(y, 0.0), 1.0)
    state.asked[: len(points)] = points
    return len(points)


@Routine
def tell(state: State, values: Vector, slot: int) -> Status:
    for k in range(len(values)):
        if values[k] < state.value:  # never for NaN, which is a trial without a value
            state.x[:], state.value = state.asked[k], values[k]
            state.sigma *= 1.5
        else:
            state.sigma *= 1.5 ** (-1 / 4)
    return Status.ACCURACY if state.sigma < state.least_sigma else Status.RUNNING


@kernel
def normal(generator: random.Generator) -> float:
    """By the method of Box and Muller."""
    radius = math.sqrt(-2 * math.log(1 - random.uniform(generator)))
    return radius * math.cos(2 * math.pi * random.uniform(generator))


class OneFifthSearch(Search):
    ask = ask
    tell = tell

    def __init__(self, solver: OneFifth, spec: SearchSpec) -> None:
        self.solver, self.seed = solver, spec.seed
        self.state = State(
            generator=random.Generator(),
            x=np.zeros(spec.dimension),
            least_sigma=spec.accuracy(None, default=1e-6),
            asked=np.zeros((spec.p, spec.dimension)),
        )

    def begin(self) -> None:
        self.state.generator.word = random.word_for(self.seed)
        self.state.x[:], self.state.value, self.state.sigma = 0.5, math.inf, self.solver.sigma
