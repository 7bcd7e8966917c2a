"""The best of 2009, from the data in cocopp. Importing that package would contact the network.

It is no method. For each function, dimension and target, it has the least expected running time
among the 31 methods of the BBOB workshop of 2009.
"""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from globopt.errors import InputError
from globopt.exchange.sources import Source, TextFile
from globopt.store.history import TARGETS

_ARCHIVE = Path("refalgs", "best2009-bbob.tar.gz")
_DATA_FILE = re.compile(r"_f(\d+)_d(\d+)\.dat$")
_ROUNDING = 1e-9  # of the targets in its files

ExpectedTrials = dict[tuple[int, int], np.ndarray]
"""By function and dimension, for each of `TARGETS`. Infinite where no method reached it."""


def expected_trials() -> ExpectedTrials:
    """An `InputError` says why there are none."""
    spec = find_spec("cocopp")
    if spec is None or spec.origin is None:
        raise InputError('It needs the package cocopp: in the checkout, pip install ".[coco]".')
    return _read(Path(spec.origin).parent / _ARCHIVE)


@cache
def _read(archive: Path) -> ExpectedTrials:
    try:
        files = Source(archive).files(lambda name: bool(_DATA_FILE.search(name)))
        return {_function_and_dimension(file): _at_targets(file) for file in files}
    except (OSError, ValueError) as error:
        raise InputError(f"{archive} cannot be read: install cocopp anew.") from error


def _function_and_dimension(file: TextFile) -> tuple[int, int]:
    function, dimension = _DATA_FILE.findall(file.name)[0]
    return int(function), int(dimension)


def _at_targets(file: TextFile) -> np.ndarray:
    """A row has the expected trials, and the finest target that they stand for."""
    rows = [line.split()[:2] for _, line in file.lines() if not line.startswith("%")]
    trials, targets = np.array(rows, dtype=float).T
    places = np.searchsorted(-targets, -TARGETS * (1 + _ROUNDING))
    return np.asarray(np.append(trials, np.inf)[places])
