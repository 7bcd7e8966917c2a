"""What is optimised."""

from globopt.problems.base import Problem
from globopt.problems.external import external_program
from globopt.problems.gkls_generator import gkls
from globopt.programs.convex import convex_program
from globopt.programs.files import read_lp
from globopt.programs.linear import linear_program

__all__ = ["Problem", "convex_program", "external_program", "gkls", "linear_program", "read_lp"]
