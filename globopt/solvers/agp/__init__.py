"""Parallel AGP: Strongin's global search algorithm along a Peano curve.

It follows section 2 of Barkalov, Lebedev, Sovrasov and Sysoyev, "Implementation of a parallel
algorithm for searching the global extremum of a function on Intel Xeon Phi" (2016).
"""

from globopt.solvers.agp.solver import Agp

__all__ = ["Agp"]
