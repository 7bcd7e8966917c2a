"""Algorithm 3 of the Lipetsk slides: a genetic algorithm on strings of bits.

The slides name the four operators and define none, so these are the usual ones. A variable is a
word of bits in the Gray code, in which neighbouring values are one mutation apart.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native import heap, random
from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Pointer, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import LARGEST_VALUE, Search, SearchSpec
from globopt.solver_api.status import Status

_MOST_WORDS = 10**8
_Chance = Annotated[float, Field(ge=0, le=1)]
_STATE = layout(
    random=INTEGER,
    dimension=INTEGER,
    bits=INTEGER,
    population=INTEGER,
    crossover=DOUBLE,
    mutation=DOUBLE,
    generations_left=INTEGER,
    parents=INTEGER,  # none, until the first population has its values
    born=INTEGER,  # in this generation
    genes=ADDRESS,  # of twice the population
    values=ADDRESS,
    ranking=ADDRESS,  # their numbers: the parents from the best down, and then the children
    queue=ADDRESS,
)


class Genetic(SingleLevelSolver):
    name = "genetic"
    revision = 1

    population: Annotated[int, Field(ge=2, le=10**6)] = 300
    """The parents, and the children of each generation."""

    generations: Annotated[int, Field(ge=0, le=10**9)] | None = None
    """After the first population. None is the slides' 16, or no limit with a target."""

    bits: Annotated[int, Field(ge=1, le=52)] = 24
    """For each variable."""

    crossover: _Chance = 0.9
    """The chance that a child has two parents, and not one."""

    mutation: _Chance | None = None
    """The chance that a bit flips. None is one bit in each child, on average."""

    def check(self, dimension: int) -> None:
        if self.population * dimension > _MOST_WORDS:
            raise TooManyVariablesError(
                f"genetic needs population × variables ≤ {_MOST_WORDS:,}: "
                "lower the population, or change the method"
            )

    def start(self, spec: SearchSpec) -> Search:
        return _GeneticSearch(self, spec)


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    """Step 1, or steps 2 to 4 for the next few children."""
    state = record_at(address, _STATE)
    count: int = min(limit, state.population - state.born)
    for row in range(count):
        child = _genes(state, state.parents + state.born + row)
        if state.parents:
            _cross(state, _selected(state), _selected(state), child)
            _mutate(state, child)
        for axis in range(state.dimension):
            if not state.parents:
                child[axis] = random.bits(state, state.bits)
            doubles_at(points)[row * state.dimension + axis] = _decoded(child[axis], state.bits)
    return count


@Routine
def _tell(address: Address, values: Address, count: int, slot: int) -> int:
    """Steps 5 and 6, once the generation is complete."""
    state = record_at(address, _STATE)
    for row in range(count):
        value, number = (
            doubles_at(values)[row],
            integers_at(state.ranking)[state.parents + state.born],
        )
        value = LARGEST_VALUE if math.isnan(value) else min(value, LARGEST_VALUE / 2)
        doubles_at(state.values)[number] = value
        state.born += 1
    if state.born < state.population:
        return Status.RUNNING.value
    _reduce(state)
    state.generations_left -= 1
    return Status.RUNNING.value if state.generations_left >= 0 else Status.EXHAUSTED.value


@kernel
def _selected(state: Record) -> Pointer:
    """The better of two parents drawn at random."""
    return _genes(
        state, min(random.below(state, state.parents), random.below(state, state.parents))
    )


@kernel
def _cross(state: Record, first: Pointer, second: Pointer, child: Pointer) -> None:
    """The first parent's bits up to a random place in the string, and the second's from there."""
    length = state.dimension * state.bits
    cut = random.below(state, length) if random.uniform(state) < state.crossover else length
    for axis in range(state.dimension):
        tail = (1 << min(max((axis + 1) * state.bits - cut, 0), state.bits)) - 1
        child[axis] = first[axis] & ~tail | second[axis] & tail


@kernel
def _mutate(state: Record, child: Pointer) -> None:
    """It jumps from one flipped bit to the next, since most stay."""
    place = -1.0
    while state.mutation > 0:
        place += 1 + np.floor(math.log(1 - random.uniform(state)) / math.log1p(-state.mutation))
        if place >= state.dimension * state.bits:
            return
        child[int(place) // state.bits] ^= 1 << int(place) % state.bits


@kernel
def _reduce(state: Record) -> None:
    """The best of the parents and the children together are the next parents."""
    ranking, size = integers_at(state.ranking), state.parents + state.born
    for place in range(size):
        heap.put(state.queue, place, -doubles_at(state.values)[ranking[place]], ranking[place])
    heap.restore(state.queue, size)
    for place in range(size):
        ranking[place] = heap.pop(state.queue, size - place)
    state.parents, state.born = state.population, 0


@kernel
def _decoded(gray: int, bits: int) -> float:
    for shift in (1, 2, 4, 8, 16, 32):
        gray ^= gray >> shift
    return gray / ((1 << bits) - 1)


@kernel
def _genes(state: Record, rank: int) -> Pointer:
    return integers_at(state.genes + 8 * state.dimension * integers_at(state.ranking)[rank])


class _GeneticSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Genetic, spec: SearchSpec) -> None:
        size, mutation = 2 * settings.population, settings.mutation
        self._start = random.state_for(spec.seed), spec.length(settings.generations, 16)
        self._ranking = np.arange(size)
        self.state = Struct(
            _STATE,
            dimension=spec.dimension,
            bits=settings.bits,
            population=settings.population,
            crossover=settings.crossover,
            mutation=1 / (spec.dimension * settings.bits) if mutation is None else mutation,
            genes=np.zeros((size, spec.dimension), np.int64),
            values=np.zeros(size),
            ranking=self._ranking,
            queue=np.zeros(heap.bytes_for(size), np.uint8),
        )

    def begin(self) -> None:
        self.state["random"], self.state["generations_left"] = self._start
        self.state.clear("parents", "born")
        self._ranking.sort()
