"""Solvers that run a loop of their own in Python, and call for trials when they want them.

Each call is one turn of the engine's loop, so they are counted and stopped like all the others.
"""

import math
import reprlib
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from globopt.errors import InputError, UnsuitableError
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.native.struct import Struct
from globopt.revisions import PYTHON_SOLVERS
from globopt.settings import Uses
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Engine, Search, SearchSpec
from globopt.solver_api.status import Status
from globopt.topology import Topology

# A point may miss the box by this share of a bound's size, as rounding does, and is moved onto it.
_ROUNDING = 1e-12


class SearchOver(BaseException):
    """Ends a solver's loop. It is no `Exception`, so that a handler of errors lets it pass."""


def small_seed(seed: int, attempt: int = 0) -> int:
    """Of 32 bits, which is all that some libraries take. A user's own seed stays as it is."""
    if seed < 2**32 and not attempt:
        return seed
    return int(np.random.SeedSequence([seed, attempt]).generate_state(1)[0])


class SelfDrivenSolver(SingleLevelSolver):
    makes_batches: ClassVar[bool] = False

    @abstractmethod
    def drive(self, trials: "Trials") -> None:
        """Search until done, or until a call for trials raises `SearchOver`."""

    def topology(self, p: int) -> Topology:
        if p > 1 and not self.makes_batches:
            raise UnsuitableError(
                f"{self.name} makes one trial at a time: set p to 1, or run it within strips."
            )
        return super().topology(p)

    def uses(self) -> Uses:
        return [*super().uses(), PYTHON_SOLVERS]

    def start(self, spec: SearchSpec) -> Search:
        return SelfDrivenSearch(self, spec)


class Trials:
    """The objective as such a solver sees it: on the box itself, and +∞ where not finite."""

    def __init__(self, search: "SelfDrivenSearch", engine: Engine) -> None:
        self._name, self._state = search.solver.name, search.state
        self._wanted, self._advance, self._values = (
            search.state.wanted.numpy,
            engine.advance,
            engine.values,
        )
        self.spec, self.bounds, self.left = search.spec, list(search.spec.edges), engine.budget
        self.is_over = False
        self.error: BaseException | None = None
        """What a trial raised. It is kept from the solver, which might wrap or swallow it."""

    def __call__(self, point: ArrayLike) -> float:
        self._evaluate(point, 1, self._wanted.shape[1:])
        value: float = self._values.item(0)
        return math.inf if math.isnan(value) else value

    def batch(self, points: Any, count: int) -> np.ndarray:
        """`count` points at once: at most p, and at most what is `left`."""
        self._evaluate(points, count, (count, self.spec.dimension))
        return np.where(np.isnan(self._values[:count]), math.inf, self._values[:count])

    def generation(self, points: Any) -> np.ndarray:
        """Any number of points, p at a time. The search may be over before the last of them."""
        shape = len(points), self.spec.dimension
        queued, values = self._checked(points, shape).reshape(shape), list[float]()
        while len(values) < len(queued):
            batch = queued[len(values) :][: min(self.spec.p, self.left)]
            values += self.batch(batch, len(batch)).tolist()
        return np.array(values)

    def _evaluate(self, points: ArrayLike, count: int, shape: tuple[int, ...]) -> None:
        if self.is_over:
            raise SearchOver
        try:
            self._wanted[:count] = self._checked(points, shape)
            self._state.count = count
            self.is_over = not self._advance()
            if self.is_over and self._state.stray_row >= 0:
                point = self._wanted[self._state.stray_row].tolist()
                raise InputError(f"{self._name} asked for {point}, which is outside {self.bounds}.")
        except BaseException as error:
            self.error, self.is_over = error, True
        self.left -= count
        if self.is_over:
            raise SearchOver

    def _checked(self, points: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
        try:
            array = np.asarray(points, dtype=float)
            if array.shape == shape or (array.size == 1 and math.prod(shape) == 1):
                return array
        except (TypeError, ValueError):
            pass
        given = reprlib.repr(points) if np.isscalar(points) else _shape_of(points)
        raise InputError(f"{self._name} must give numbers in the shape {shape}, not {given}.")


def _shape_of(points: Any) -> str:
    """The points themselves could fill a screen, and differ on every problem."""
    try:
        return str(np.shape(np.asarray(points, dtype=float)))
    except (TypeError, ValueError):
        return reprlib.repr(points)


class _State(Struct):
    lower: Vector
    upper: Vector
    wanted: Matrix
    count: int
    stray_row: int  # the first that lies outside the box, or −1


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    for row in range(state.count):
        for axis in range(len(state.lower)):
            lower, upper = state.lower[axis], state.upper[axis]
            slack = _ROUNDING * max(abs(lower), abs(upper))
            if not lower - slack <= state.wanted[row, axis] <= upper + slack:
                state.stray_row = row
                return 0
            points[row, axis] = state.wanted[row, axis]
    return state.count


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    return Status.NEEDS_ROOM  # which hands the values back to Python


class SelfDrivenSearch(Search):
    """Its points are those that the solver has just called for."""

    ask = _ask
    tell = _tell
    uses_unit_cube = False

    def __init__(self, solver: SelfDrivenSolver, spec: SearchSpec) -> None:
        self.solver, self.spec = solver, spec
        lower, upper = np.array(spec.edges, dtype=float).T.copy()
        self.state = _State(lower=lower, upper=upper, wanted=np.zeros((spec.p, spec.dimension)))

    def begin(self) -> None:
        self.state.stray_row = -1

    def run(self, engine: Engine) -> None:
        trials = Trials(self, engine)
        try:
            self.solver.drive(trials)
        except (SearchOver, Exception):
            if not trials.is_over:
                raise
        if trials.error:
            raise trials.error
        if trials.left == engine.budget:
            raise InputError(f"{self.solver.name} ended without making a trial.")
