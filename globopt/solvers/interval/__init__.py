"""Algorithm 4 of the Lipetsk slides: branch and bound in interval arithmetic, for formulas."""

from globopt.solvers.interval.solver import Interval

__all__ = ["Interval"]
