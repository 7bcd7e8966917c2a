"""Random numbers for compiled code: SplitMix64, whose whole state is one word.

Numba's own generator belongs to a thread, so a search that moved between threads could not be
repeated. A record that draws numbers has the field `random`.
"""

import numpy as np

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Record

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def state_for(seed: int) -> int:
    """Neighbouring seeds give unrelated streams."""
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64)[0])


@kernel
def bits(state: Record, count: int) -> int:
    """From 1 to 63 of them."""
    z = np.uint64(state.random) + _STEP
    state.random = np.int64(z)
    z = (z ^ z >> np.uint64(30)) * _FIRST
    z = (z ^ z >> np.uint64(27)) * _SECOND
    return np.int64((z ^ z >> np.uint64(31)) >> np.uint64(64 - count))  # type: ignore[return-value]


@kernel
def uniform(state: Record) -> float:
    """In [0, 1)."""
    return bits(state, 53) * 2.0**-53


@kernel
def below(state: Record, count: int) -> int:
    return int(uniform(state) * count)
