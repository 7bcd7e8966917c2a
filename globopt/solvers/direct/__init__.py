"""DIRECT, of Jones, Perttunen and Stuckman: divide the boxes that could hold the minimum."""

from globopt.solvers.direct.solver import Direct

__all__ = ["Direct"]
