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
from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Struct
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import LARGEST_VALUE, Search, SearchSpec
from globopt.solver_api.status import Status

_MOST_WORDS = 10**8
_Chance = Annotated[float, Field(ge=0, le=1)]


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


class _State(Struct):
    generator: random.Generator
    bits: int
    population: int
    crossover: float
    log_chance_to_stay: float  # ln(1 − mutation), for one bit
    generations_left: int
    parents: int  # none, until the first population has its values
    children: int  # those of this generation that have their values
    chromosomes: Array[Integers]  # of twice the population, with a word for each variable
    values: Vector
    ranking: Integers  # their numbers: the parents from the best down, and then the children
    queue: heap.Heap  # sorts them


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    """Step 1, or steps 2 to 4 for the next few children."""
    count = min(len(points), state.population - state.children)
    for row in range(count):
        child = _chromosome(state, state.parents + state.children + row)
        if state.parents:
            _cross(state, _selected(state), _selected(state), child)
            _mutate(state, child)
        else:
            for axis in range(len(child)):
                child[axis] = random.bits(state.generator, state.bits)
        for axis in range(len(child)):
            points[row, axis] = _decoded(child[axis], state.bits)
    return count


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    """Steps 5 and 6, once the generation is complete."""
    for row in range(len(values)):
        value = LARGEST_VALUE if math.isnan(values[row]) else min(values[row], LARGEST_VALUE / 2)
        state.values[state.ranking[state.parents + state.children]] = value
        state.children += 1
    if state.children < state.population:
        return Status.RUNNING
    _reduce(state)
    state.generations_left -= 1
    return Status.RUNNING if state.generations_left >= 0 else Status.EXHAUSTED


@kernel
def _selected(state: _State) -> Integers:
    """A tournament: the better of two parents drawn at random."""
    one = random.below(state.generator, state.parents)
    other = random.below(state.generator, state.parents)
    return _chromosome(state, min(one, other))


@kernel
def _cross(state: _State, first: Integers, second: Integers, child: Integers) -> None:
    """The first parent's bits up to a random place in the string, and the second's from there."""
    generator, bits = state.generator, state.bits
    length = len(child) * bits
    cut = random.below(generator, length) if random.uniform(generator) < state.crossover else length
    for axis in range(len(child)):
        bits_past_the_cut = min(max((axis + 1) * bits - cut, 0), bits)
        mask = (1 << bits_past_the_cut) - 1
        child[axis] = (first[axis] & ~mask) | (second[axis] & mask)


@kernel
def _mutate(state: _State, child: Integers) -> None:
    """Most bits stay, so it draws how many lie between flips, which is geometric."""
    bits, place = state.bits, -1.0
    while state.log_chance_to_stay < 0:
        u = random.uniform(state.generator)
        place += 1 + np.floor(math.log(1 - u) / state.log_chance_to_stay)
        if place >= len(child) * bits:
            return
        child[int(place) // bits] ^= 1 << (int(place) % bits)


@kernel
def _reduce(state: _State) -> None:
    """The best of the parents and the children together are the next parents."""
    ranking, queue = state.ranking, state.queue
    queue.size = size = state.parents + state.children
    for rank in range(size):
        queued = heap.entry_at(queue, rank)
        queued.priority, queued.item = -state.values[ranking[rank]], ranking[rank]
    heap.restore(queue)
    for rank in range(size):
        ranking[rank] = heap.pop(queue)
    state.parents, state.children = state.population, 0


@kernel
def _decoded(gray: int, bits: int) -> float:
    """A word of the Gray code, as a point of [0, 1]."""
    binary = gray
    for shift in (1, 2, 4, 8, 16, 32):
        binary ^= binary >> shift
    return binary / ((1 << bits) - 1)


@kernel
def _chromosome(state: _State, rank: int) -> Integers:
    return state.chromosomes[state.ranking[rank]]


class _GeneticSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Genetic, spec: SearchSpec) -> None:
        size, mutation = 2 * settings.population, settings.mutation
        if mutation is None:
            mutation = 1 / (spec.dimension * settings.bits)
        self._start = random.word_for(spec.seed), spec.length(settings.generations, 16)
        self.state: _State = _State(
            generator=random.Generator(),
            bits=settings.bits,
            population=settings.population,
            crossover=settings.crossover,
            log_chance_to_stay=math.log1p(-mutation) if mutation < 1 else -math.inf,
            chromosomes=np.zeros((size, spec.dimension), np.int64),
            values=np.zeros(size),
            ranking=np.arange(size),
            queue=heap.Heap.with_room_for(size),
        )

    def begin(self) -> None:
        state = self.state
        state.generator.word, state.generations_left = self._start
        state.parents = state.children = 0
        state.ranking.numpy.sort()
