"""Linear programs to benchmark on: three families with a known optimum, and a user's files."""

import hashlib
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, computed_field, model_validator

from globopt.errors import InputError
from globopt.problems.base import Problem, ProblemSet, Repeated
from globopt.programs.files import is_lp_file, read_program
from globopt.programs.linear import MAX_VARIABLES, LinearProgram, check_size, linear_program
from globopt.revisions import library
from globopt.settings import Uses

_FREE = (None, None)


def _problem(program: LinearProgram, minimizer: Any = None, minimum: Any = None) -> Problem:
    return Problem(program, program.bounds, minimizer, minimum)


class Dense(ProblemSet):
    """Built round a vertex and its multipliers, in small integers so that the optimum is exact."""

    revision = 1

    dimension: Annotated[int, Field(ge=1, le=MAX_VARIABLES)] = 20
    rows: Annotated[int, Field(ge=1)] | None = None
    """At least as many as there are variables. None is twice as many."""

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        if self._rows < self.dimension:
            raise ValueError(f"problem.rows must be at least the dimension, {self.dimension}.")
        check_size(self._rows, self.dimension)
        return self

    @property
    def name(self) -> str:
        return "lp_dense"

    @property
    def title(self) -> str:
        return f"Dense LP, {self._rows} by {self.dimension}"

    @property
    def size(self) -> int:
        return 100

    def uses(self) -> Uses:
        return [library("numpy")]  # for its random numbers

    def instance(self, number: int) -> Problem:
        n, random = self.dimension, np.random.default_rng([self.dimension, self._rows, number])
        rows = (2 * random.integers(-50, 50, (self._rows, n), dtype=np.int8) + 1).astype(float)
        vertex = random.integers(-80, 81, n) / 8
        room = np.concatenate([np.zeros(n), random.integers(1, 1000, self._rows - n)])
        costs = -random.integers(1, 10, n) @ rows[:n]
        program = linear_program(costs, rows, rows @ vertex + room, bounds=_FREE)
        return _problem(program, vertex, float(costs @ vertex))

    @property
    def _rows(self) -> int:
        return self.rows or 2 * self.dimension


class _OneProgram(Repeated):
    @property
    def distinct(self) -> int:
        return 1


class KleeMinty(_OneProgram):
    """The cube on which Dantzig's simplex rule visits all 2ⁿ vertices, negated to be minimised."""

    revision = 1

    dimension: Annotated[int, Field(ge=1, le=28)] = 8  # 5ⁿ must be within the largest ball

    @property
    def name(self) -> str:
        return "lp_klee_minty"

    @property
    def title(self) -> str:
        return f"Klee–Minty cube, n = {self.dimension}"

    def problem(self, place: int) -> Problem:
        n = self.dimension
        rows = [[2 ** (i - j + 1) if j < i else int(j == i) for j in range(n)] for i in range(n)]
        costs, sides = [-(2 ** (n - 1 - j)) for j in range(n)], [5 ** (i + 1) for i in range(n)]
        vertex = np.array([0] * (n - 1) + [5**n])
        return _problem(linear_program(costs, rows, sides), vertex, -(5**n))


class Hilbert(_OneProgram):
    """Minimise xₙ with ±H·(x − x*) ≥ 0, for the Hilbert matrix H and x* = (1/3, …, 1/3).

    The signs alternate as those of H⁻¹ do, so the multipliers are a column of it. An error in a row
    then moves the optimum by about the condition number of H, which is 10¹³ at n = 10.
    """

    revision = 1

    dimension: Annotated[int, Field(ge=1, le=200)] = 4

    @property
    def name(self) -> str:
        return "lp_hilbert"

    @property
    def title(self) -> str:
        return f"Hilbert LP, n = {self.dimension}"

    def problem(self, place: int) -> Problem:
        n, third = self.dimension, Fraction(1, 3)
        rows = [[Fraction((-1) ** (n + i), i + j + 1) for j in range(n)] for i in range(n)]
        sides = [third * sum(row) for row in rows]
        program = linear_program([0] * (n - 1) + [1], rows, sides, bounds=_FREE)
        return _problem(program, np.full(n, third), third)


class Files(Repeated):
    revision = 2

    path: str
    """Of an MPS or LP file, or of a folder of them."""
    minimum: float | None = None
    """The known optimum of a single file."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def checksum(self) -> str:
        """So that the runs on a file that has been edited are not taken for its own."""
        digests = [hashlib.sha256(file.read_bytes()).hexdigest() for file in self._files()]
        return hashlib.sha256("".join(digests).encode()).hexdigest()[:12]

    @model_validator(mode="after")
    def _check_files(self) -> Self:
        if self.distinct > 1 and self.minimum is not None:
            raise ValueError("problem.minimum is for one file, not for a folder.")
        for place in range(self.distinct):
            self.problem(place)
        return self

    @property
    def name(self) -> str:
        return "lp_file"

    @property
    def title(self) -> str:
        return Path(self.path).name or self.path

    @property
    def distinct(self) -> int:
        return len(self._files())

    @property
    def dimension(self) -> int:
        """The largest."""
        return max(len(self.problem(place).bounds) for place in range(self.distinct))

    def problem(self, place: int) -> Problem:
        # It is read again for every run, so its notices are left to `solve` and `read_lp`.
        program = read_program(self._files()[place], lambda notice: None)
        return _problem(program, None, self.minimum)

    def _files(self) -> list[Path]:
        path = Path(self.path).expanduser()
        if not path.is_dir():
            return [path]
        if not (files := sorted(file for file in path.glob("[!.]*") if is_lp_file(file.name))):
            raise InputError(f"{path} holds no MPS or LP file.")
        return files
