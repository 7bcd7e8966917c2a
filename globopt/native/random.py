"""Random numbers for kernels: SplitMix64, whose whole state is one word.

Numba's own generator belongs to a thread, so a search that moved between threads could not be
repeated.
"""

import numpy as np

from globopt.native.compiler import kernel
from globopt.native.struct import Struct

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


class Generator(Struct):
    word: int


def word_for(seed: int) -> int:
    """The `word` that starts a stream. Neighbouring seeds give unrelated ones."""
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64)[0])


@kernel
def bits(generator: Generator, count: int) -> int:
    """From 1 to 63 of them."""
    z = np.uint64(np.int64(generator.word)) + _STEP
    generator.word = int(np.int64(z))
    z = (z ^ z >> np.uint64(30)) * _FIRST
    z = (z ^ z >> np.uint64(27)) * _SECOND
    return int(np.int64((z ^ z >> np.uint64(31)) >> np.uint64(64 - count)))


@kernel
def uniform(generator: Generator) -> float:
    """In [0, 1)."""
    return bits(generator, 53) * 2.0**-53


@kernel
def below(generator: Generator, count: int) -> int:
    return int(uniform(generator) * count)
