"""The parallel diagonal method of Pestova and Korotchenko: α on the main diagonal of each box.

A bound along a diagonal is no bound on its box, so the method is a heuristic, as they say.
"""

from globopt.solvers.diagonal.solver import Diagonal

__all__ = ["Diagonal"]
