"""A sample of the box that is densest where values are low, with descents from its surprises.

`docs/hybrid.md` explains the method, how its constants were chosen, and which module does what.
"""

from globopt.solvers.hybrid.solver import Hybrid

__all__ = ["Hybrid"]
