"""Revisions: the numbers that say when a change to globopt changes a result.

A solver, problem set, backend, cost or target declares its own, as `revision`. Those of the code
that several share are here. Raise one when a trial, a count or a status can come out differently,
and the runs that use it are computed again. Revision 1 is the behaviour of release 0.1.0.
"""

from typing import NamedTuple

from globopt.extras import version_of


class Revision(NamedTuple):
    name: str
    """It is stored with each run, so a new name has the same effect as a new value."""
    value: int | str


ENGINE = Revision("engine", 1)
"""Counting, the budget, the targets' test, trees of searches, and the box transform."""
SEED_RULE = Revision("seed rule", 1)
"""How each problem and subproblem gets its seed, and the compiled generator."""
FORMULA_LANGUAGE = Revision("formula language", 1)
"""How a formula is read and evaluated."""
NELDER_MEAD = Revision("Nelder-Mead", 1)
"""The local search of `refine`."""
PROGRAM_CHECKS = Revision("program checks", 2)
"""The check of a program's status, and the scaling of its rows and columns."""
PYTHON_SOLVERS = Revision("Python solver adapter", 1)
"""How a peer or a user's solver is called, counted and stopped."""
PEER_ADAPTER = Revision("peer adapter", 2)
"""The peers' restarts and their change of units."""

# What the names of the other entries begin with.
LIBRARY, USER_MODULE = "library ", "module "


def library(module: str) -> Revision:
    """The installed version of an outside library that decides the counts."""
    return Revision(LIBRARY + module.partition(".")[0], version_of(module) or "none")
