"""How long the command takes before it does anything for its user."""

import itertools
import time

from globopt import load_results
from tests.support.commands import run


def test_help(benchmark, target, tmp_path):
    assert benchmark.pedantic(run, ["--help", tmp_path], rounds=5).status == 0
    target("Seconds for --help", benchmark.stats["median"], at_most=1)


def test_a_warm_start(benchmark, target, tmp_path):
    """The main job on a new results folder, with one trial to a problem: the first ends at once."""
    folders, delays = (tmp_path / str(number) for number in itertools.count()), []

    def start():
        folder, started = next(folders), time.time()
        run(f"-m solver=agp p=2,4,8 budget=1 problem.count=1 'results_dir={folder}'", tmp_path)
        delays.append(load_results(folder).finished.min().timestamp() - started)

    benchmark.pedantic(start, rounds=5, warmup_rounds=1)
    target("Seconds from a warm start to the first trial", sorted(delays[1:])[2], at_most=3)
