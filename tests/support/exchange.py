"""For the tests of COCO's and IOHprofiler's files."""

import json
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import globopt
from globopt.store.history import TARGETS, History
from tests.support.paths import CHECKOUT
from tests.support.stored import result, shard

INSTANCES = [1, 2, 1, 71]


@dataclass
class Written:
    folder: Path
    errors: dict
    """For each function, dimension and instance, every trial's error in each of its searches."""


def search(function, dimension, seed):
    """The values of a (1+1) evolution strategy, which solves the sphere and not Rosenbrock."""
    random, step = np.random.default_rng(seed), 2.0
    best = random.uniform(-4, 4, dimension)
    values = [function(best)]
    for _ in range(599):
        point = np.clip(best + step * random.normal(size=dimension), -5, 5)
        value = function(point)
        best, step = (point, step * 1.5) if value < min(values) else (best, step * 0.9)
        values.append(value)
    return np.array(values)


def first_hits(values, minimum=0.0, trials=None):
    """For each target, the first trial that reaches it, or NaN."""
    trials = range(1, len(values) + 1) if trials is None else trials
    reaching = (np.flatnonzero(np.asarray(values) <= minimum + target) for target in TARGETS)
    return [float(trials[places[0]]) if len(places) else np.nan for places in reaching]


def stored_hits(results_dir):
    """By function, dimension and instance, for each seed."""
    hits = defaultdict(list)
    for row in globopt.load_results(results_dir).sort_values("seed").itertuples():
        rows = History.unpacked(row.history).rows
        key = (row.instance - 1) % 24 + 1, row.dimension, (row.instance - 1) // 24 + 1
        hits[key].append(first_hits(rows["value"], row.minimum, rows["trial"]))
    return dict(hits)


def bbob_shard(histories, *, minimum=0.0, settings=None, dimension=2, trials=1000):
    """`histories` has the trials and values of each problem, by its number."""
    own = {"problem": "bbob", "problem.dimension": dimension, "problem.only": None}
    own |= {"target": "none", "backend": "serial", "cost": "none", "budget": trials}
    made = shard(1, [None] * 120, settings=own | (settings or {}), title=f"BBOB {dimension}-D")
    for number, (counts, values) in histories.items():
        fields = {"history": History.of(counts, values).packed(), "dimension": dimension}
        fields |= {"minimum": minimum, "stop": "budget", "best_point": []}
        made.results.append(replace(result(number, trials, solved=False), **fields))
    return made


def ask_cocopp(path):
    if not find_spec("cocopp"):
        pytest.skip("cocopp is not installed")
    script = CHECKOUT / "tests" / "support" / "ask_cocopp.py"
    ended = subprocess.run([sys.executable, script, path], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)
