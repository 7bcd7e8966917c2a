import re
import runpy
from itertools import pairwise

import pandas as pd
import pytest

from globopt.experiments.catalogue import BUILT_IN_EXPERIMENTS


def table_of(ended, name):
    return pd.read_csv(ended.report.with_name(f"{name}.csv"))


def plain_search(value_at, lower, upper):
    """Her search with no short cuts: every slope and characteristic again at each step."""
    points, length = [(lower, value_at(lower)), (upper, value_at(upper))], upper - lower
    while True:
        intervals = list(pairwise(points))
        m = 2 * max(abs(z - w) / (b - a) for (a, w), (b, z) in intervals) or 1
        ranks = [
            m * (b - a) + (z - w) ** 2 / (m * (b - a)) - 2 * (z + w) for (a, w), (b, z) in intervals
        ]
        chosen = max((k for k in range(1, len(ranks)) if ranks[k] > ranks[k - 1]), default=0)
        (a, w), (b, z) = intervals[chosen]
        if len(points) == 1000 or length <= 1e-4:
            return z
        length, new = b - a, (a + b) / 2 - (z - w) / (2 * m)
        points.insert(chosen + 1, (new, value_at(new)))


@pytest.mark.slow
def test_the_count_of_her_program_agrees_with_a_plain_search():
    def trials(lower, upper):
        made = []

        def objective(x, y):
            made.append((x, y))
            return 4 * x**2 + 8 * y**3 + 16 * x

        plain_search(lambda x: plain_search(lambda y: objective(x, y), lower, upper), lower, upper)
        return len(made)

    program = runpy.run_path(str(BUILT_IN_EXPERIMENTS / "antonova2018" / "program.py"))
    by_strip = program["counts_by_strip"](1, 4, truncate=True)
    assert [by_strip[k].trials for k in (0, 1, 3)] == [
        trials(-15, -7),
        trials(-7, 0),
        trials(7, 15),
    ]
    # 28 searches over y that each reach 1,000 points, and the one over x.
    assert by_strip[2] == (28_000, 28 * sum(range(1000)) + sum(range(28)))


@pytest.mark.slow
def test_antonova2018(globopt_command):
    ended = globopt_command("experiment=antonova2018 problem.count=1 budget=20000")
    verdicts = table_of(ended, "verdicts").set_index("Claim").Verdict
    assert "runs missing" not in set(verdicts)
    assert verdicts.filter(like="explains her times").item() == "reproduced"
    assert table_of(ended, "times").printed.notna().sum() == 20
    assert "| OpenMP 2 | ours, counted | 5,486 + 481 |" in ended.text
    assert re.search(r"\| 1 \| ours, counted \| [\de.-]+, passes .*\| 121, fails", ended.text)
    assert re.search(r"\| 8 \| ours, counted \| [\de.+]+, fails", ended.text)
    assert ended.report.with_name("times.png").exists()


@pytest.mark.slow
def test_pestova(globopt_command):
    ended = globopt_command("experiment=pestova problem.count=1 budget=500")
    verdicts = table_of(ended, "verdicts")
    assert set(verdicts.Verdict) <= {"inconclusive", "needs hardware"}
    assert "the claim does not hold" in verdicts.Evidence[0]  # on so small a budget
    whole, *parts = (table_of(ended, n).ours for n in ("speedup", "fewer_trials", "parallelism"))
    assert whole.notna().any()
    assert list(whole.dropna()) == pytest.approx(list((parts[0] * parts[1]).dropna()))
    assert ended.report.with_name("speedup.png").exists()
