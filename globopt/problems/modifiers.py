"""Seeded changes that make any box problem harder: what the user sets, and what the loop reads."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.native.arrays import Matrix, Vector
from globopt.native.random import word_for
from globopt.native.struct import Struct
from globopt.problems.base import Problem
from globopt.problems.box import Box
from globopt.settings import Versioned

_Amount = Annotated[float, Field(ge=0)]
_Share = Annotated[float, Field(ge=0, le=1)]
_MARGIN = 0.1  # of each side, which a shifted minimiser keeps from the edge
_SHIFT, _ROTATION = range(2)  # each has a stream of its own, so that one does not alter the other


class Modification(Struct):
    """Of one problem. Nothing writes to it, so leaves may share it."""

    lower: Vector
    upper: Vector
    # The objective is evaluated at pivot + matrix @ (x - new_pivot), clipped to the box.
    moves: bool
    matrix: Matrix
    pivot: Vector
    new_pivot: Vector
    # What becomes of its value
    distorts: bool
    noise: float
    relative_noise: float
    floor: float  # the minimum, or 0 if that is not known
    rounding: float
    failures: float
    word: int


class Modifiers(Versioned):
    revision = 1

    noise: _Amount = 0.0
    """The standard deviation of Gaussian noise on each value."""
    relative_noise: _Amount = 0.0
    """The same, as a share of the value's height above the minimum."""
    rounding: _Amount = 0.0
    """Values are rounded to multiples of this."""
    failures: Annotated[float, Field(ge=0, lt=1)] = 0.0
    """The chance that a trial gives no value."""
    rotation: bool = False
    """Turn the function about its minimiser."""
    shift: _Share = 0.0
    """Move the minimiser this share of the way to a random point."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0

    @property
    def moves(self) -> bool:
        return self.rotation or self.shift > 0

    @property
    def distorts(self) -> bool:
        return any([self.noise, self.relative_noise, self.rounding, self.failures])

    def __bool__(self) -> bool:
        return self.moves or self.distorts

    @property
    def chosen(self) -> dict[str, Any]:
        """Those that are not at their default. A seed alone changes nothing."""
        return self.model_dump(exclude_defaults=True) if self else {}

    @property
    def description(self) -> str:
        words = {name.replace("_", " "): value for name, value in self.chosen.items()}
        return ", ".join(k if v is True else f"{k} {v:.15g}" for k, v in words.items())

    def applied_to(self, problem: Problem, number: int, seed: int) -> tuple[Problem, Modification]:
        """The problem has the new solution, and its function is still the original.

        `number` decides how it is moved, and the search's `seed` the noise and the failures.
        """
        box = Box.checked(problem.bounds)
        modification = Modification(
            **self.model_dump(include={"noise", "relative_noise", "rounding", "failures"}),
            **{"lower": box.lower, "upper": box.upper, "distorts": self.distorts},
            floor=float(problem.minimum or 0),
            word=word_for(seed << 33 | self.seed << 1 | 1),  # unrelated to the solver's stream
        )
        if not self.moves:
            return problem, modification
        sides = box.upper - box.lower
        if problem.minimizer is None:
            pivot = box.lower + sides / 2
        else:
            pivot = np.array(problem.minimizer, dtype=float).reshape(sides.shape)
        shares = self._stream(number, _SHIFT).uniform(_MARGIN, 1 - _MARGIN, box.dimension)
        new_pivot = pivot + self.shift * (box.lower + shares * sides - pivot)
        matrix = np.eye(box.dimension)
        if self.rotation:
            free = box.free_axes
            turn = _orthogonal(self._stream(number, _ROTATION), len(free))
            matrix[np.ix_(free, free)] = turn * (sides[free, None] / sides[free])
        modification.moves, modification.matrix = True, matrix
        modification.pivot, modification.new_pivot = pivot, new_pivot
        if problem.minimizer is None:  # it may have left the box
            return replace(problem, minimum=None), modification
        return replace(problem, minimizer=new_pivot), modification

    def _stream(self, number: int, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, number, purpose])


def _orthogonal(stream: np.random.Generator, size: int) -> np.ndarray:
    """Uniform over all such matrices. Gram and Schmidt's way rounds alike on every processor."""
    rows = stream.standard_normal((size, size))
    for k, row in enumerate(rows):
        row /= np.sqrt((row * row).sum())
        rows[k + 1 :] -= (rows[k + 1 :] * row).sum(axis=1, keepdims=True) * row
    return rows
