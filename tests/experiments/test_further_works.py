"""The printed counts of Jones, Gablonsky and Sovrasov come out."""

import sys

import numpy as np
import pandas as pd
import pytest

from globopt.problems import gkls
from globopt.problems.targets import Box
from tests.support.searches import benchmark_run


def table_of(ended, name):
    return pd.read_csv(ended.report.with_name(f"{name}.csv"))


def test_the_18_counts_of_direct_and_direct_l(globopt_command):
    ended = globopt_command("experiment=jones1993")
    whole, first = (table_of(ended, name).ours for name in ("trials", "first_hit"))
    assert list(whole[:9]) == [195, 155, 145, 145, 199, 571, 191, 285, 2967]
    assert list(whole[9:]) == [159, 147, 141, 139, 111, 295, 115, 191, 2043]
    assert list(first[:9]) == [193, 155, 145, 145, 198, 567, 191, 282, 2962]
    assert list(table_of(ended, "verdicts").Verdict) == ["reproduced"] * 4


@pytest.mark.parametrize(
    ("problems", "options", "mean", "solved"),
    [
        ((2, "simple"), {"method": "agp", "r": 4.6, "m": 12}, 254.9, 100),
        ((3, "hard"), {"method": "agp", "r": 4.4, "m": 12}, 3636.1, 100),
        ((2, "simple"), {"method": "direct", "gain": "absolute"}, 189.0, 100),
        ((3, "hard"), {"method": "direct", "gain": "absolute"}, 2298.7, 100),
        ((3, "hard"), {"method": "direct_l", "gain": "absolute"}, 3553.3, 99),
    ],
)
def test_cells_of_sovrasovs_tables(problems, options, mean, solved):
    runs = [
        benchmark_run(gkls(*problems, number), Box(), budget=25_000, **options)
        for number in range(1, 101)
    ]
    trials = [run.trials for run in runs if run.status.name == "TARGET"]
    assert len(trials) == solved
    assert np.mean(trials) == pytest.approx(mean, abs=0.051)


@pytest.mark.slow
def test_sovrasovs_claims_about_our_solvers_need_no_peers(globopt_command, monkeypatch):
    monkeypatch.setitem(sys.modules, "nlopt", None)
    ended = globopt_command("experiment=sovrasov2019 problem.count=1")
    assert "needs the package nlopt" in ended.text
    verdicts = table_of(ended, "verdicts").set_index("Claim").Verdict
    # One problem cannot settle a mean over a hundred.
    assert list(verdicts.filter(regex="figures of (AGS|DIRECT)")) == ["inconclusive"] * 3
    assert list(verdicts.filter(like="figures of MLSL")) == ["runs missing"]
    cells = table_of(ended, "trials").set_index(["row", "column"])
    run = benchmark_run(gkls(3, "hard", 1), Box(), method="agp", r=4.4, m=12)
    assert cells.ours["AGS", "3 Hard"] == run.trials
