"""What teaches Numba the classes of `native`. Nothing here runs in checked mode.

Numba's own arrays, records and `structref` would serve, but they count references, wrap negative
indices and cannot cross a C function pointer. A trial of 300 ns would feel each of those.
"""

from globopt.native.lowering import arrays, structs
from globopt.native.lowering.types import numba_type

__all__ = ["arrays", "numba_type", "structs"]
