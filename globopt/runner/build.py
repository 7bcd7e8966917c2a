"""The build: what decides the speed of a search, apart from the machine.

It is the code that runs on the clock, without its comments and layout, and what compiles it.
Times are divided only within one build.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path

import numba

import globopt
from globopt.files import write_atomically
from globopt.fingerprint import code_hash, short_hash, source_of
from globopt.native.cache import cache_root
from globopt.native.mode import IS_CHECKED
from globopt.runner.machine import provenance
from globopt.store.records import SPEED_PACKAGES, digest

_ON_THE_CLOCK = [
    *("engine", "solvers", "peers", "problems", "solver_api"),
    *("backends", "native", "formula", "programs"),
]
_COMPILER_SWITCHES = ["BOUNDSCHECK", "OPT", "CPU_NAME"]


@cache
def build() -> str:
    versions = [provenance().packages[name] for name in SPEED_PACKAGES]
    switches = [repr(getattr(numba.config, name)) for name in _COMPILER_SWITCHES]
    return digest([_hash_of_the_code(), versions, switches, IS_CHECKED])


def _hash_of_the_code() -> str:
    """It takes most of a second, so it is kept beside the compile cache."""
    package = Path(globopt.__file__).parent
    files = [path for name in _ON_THE_CLOCK for path in sorted((package / name).rglob("*.py"))]
    kept = cache_root() / "builds" / short_hash(b"".join(map(source_of, files)))
    with suppress(OSError, ValueError):
        return kept.read_text("ascii")
    found = digest(sorted(map(code_hash, files)))
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(kept, found.encode())
    return found
