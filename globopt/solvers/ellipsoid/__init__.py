"""Shor's ellipsoid method, for linear and convex programs.

It follows Algorithm 1 of Bezborodov, "A parallel implementation of the ellipsoid method for large
optimisation problems" (2015).
"""

from globopt.solvers.ellipsoid.solver import Ellipsoid

__all__ = ["Ellipsoid"]
