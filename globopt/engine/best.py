"""Which trial is the best. Leaves, trees and traces all decide it here."""

import math

from globopt.native.compiler import kernel


@kernel
def is_new_best(value: float, best_value: float, is_first: bool) -> bool:
    """The first trial stands, whatever its value, until a finite one beats it. A tie does not."""
    return is_first or (math.isfinite(value) and not value >= best_value > -math.inf)
