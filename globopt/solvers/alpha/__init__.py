"""Algorithm α on a segment.

It follows section 3 of Pestova and Korotchenko, "A parallel global optimisation algorithm for
function classes defined by piecewise-power majorants".
"""

from globopt.solvers.alpha.solver import Alpha

__all__ = ["Alpha"]
