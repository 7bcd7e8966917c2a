"""Verdicts, and the parts of a report that an experiment's folder can ask for."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from globopt import load_results
from globopt.analysis.speedup import ratio_of_means, resampled_ratios
from globopt.backends.base import available_cores
from globopt.experiments.evidence import Answer, estimated, supported, under_every_choice
from tests.support.commands import table_of

NO, UNSURE, YES = Answer

OUTLINE = """
title: Counted
citation: None
tables:
  counts:
    caption: Counts
    measure: iterations
    settings: problem=gkls_2_simple problem.count=20 cost=none backend=serial
    rows: {1: p=1, 4: p=4, again: p=4 solver.r=5}
    columns: {A: ""}
    printed_as: {again: 4}
  gain:
    caption: Gain
    measure: speedup_iterations
    settings: problem=gkls_2_simple problem.count=20 cost=none backend=serial
    rows: {4: p=4}
    columns: {A: ""}
    baseline: {name: one, settings: cost=none backend=serial}
"""
CLAIMS = '''
from globopt.experiments.evidence import *

def clear(gain):
    """Clear."""
    return supported(gain.resampled > 1), estimated(gain.resampled["4"])

def straddling(gain):
    """Straddling."""
    return supported(gain.resampled > gain.ours.iloc[0, 0] * 0.99), ""

def refuted(gain):
    """Refuted."""
    return supported(gain.resampled > 100), ""

@on_stand_ins("stand-ins for its functions")
def standing_in(gain):
    """Standing in."""
    return True, "Seen."

@by_convention("the moon is full")
def conventional(gain):
    """Conventional."""
    return True, "Seen."

@ours
def own(gain):
    """Our own."""
    return False, "Seen."
'''
TIMED = """
title: Timed
citation: None
tables:
  speed:
    caption: Speed
    measure: speedup_time
    settings: problem=gkls_2_simple problem.count=4 cost.seconds=1e-4
    rows: {{narrow: p=2, wide: p={wide}}}
    columns: {{A: ""}}
    real: problem.count=2
    model: backend=virtual {model}
    baseline: {{name: one, settings: cost.seconds=1e-4, model: backend=virtual}}
"""


def write_experiment(config, claims="", **published):
    Path("work/published").mkdir(parents=True, exist_ok=True)
    Path("work/experiment.yaml").write_text(config)
    Path("work/claims.py").write_text(claims)
    for name, text in published.items():
        Path(f"work/published/{name}.csv").write_text(text)


@pytest.mark.parametrize(
    ("one", "other", "both", "either"),
    [(YES, UNSURE, UNSURE, YES), (NO, UNSURE, NO, UNSURE), (np.True_, UNSURE, UNSURE, YES)],
)
def test_answers_join(one, other, both, either):
    assert (one & other, one | other, ~other) == (both, either, UNSURE)


def test_an_answer_is_no_truth_value():
    with pytest.raises(TypeError, match="three values"):
        bool(UNSURE)


def test_a_choice_that_changes_the_outcome_leaves_it_open():
    assert [under_every_choice(True, other) for other in (YES, False)] == [YES, UNSURE]
    assert under_every_choice(NO, False) == NO


def test_a_threshold_is_judged_by_the_interval_that_is_printed():
    above, below = np.random.default_rng(0).gamma(9, size=(2, 10))
    value, low, high = ratio_of_means(above, below)
    ratios = pd.Series(resampled_ratios(above, below))
    thresholds = [0.99 * low, 1.01 * low, 0.99 * high, 1.01 * high]
    assert [supported(ratios > each) for each in thresholds] == [YES, UNSURE, UNSURE, NO]
    assert estimated(ratios) == f"{value:.2f} [{low:.2f}, {high:.2f}]"


def test_many_open_cells_do_not_add_up_to_a_refutation():
    assert supported(pd.DataFrame(np.random.default_rng(0).random((2000, 20)) > 0.5)) == UNSURE


def test_each_kind_of_verdict_reaches_the_report_and_the_index(globopt_command):
    write_experiment(OUTLINE, CLAIMS)
    ended = globopt_command("experiment=work")
    verdicts = table_of(ended, "verdicts")
    assert list(verdicts.Verdict) == [
        *("reproduced", "inconclusive", "not reproduced"),
        *("inconclusive", "reproduced", "not reproduced"),
    ]
    assert "stand-ins for its functions. There the claim holds." in verdicts.Evidence[3]
    assert "the work does not print: the moon is full." in verdicts.Evidence[4]
    theirs, ours = ended.text.split("## Our own claims")
    assert ("Our own." in theirs, "Our own." in ours) == (False, True)
    assert "Reproduced: 2. Not reproduced: 1. Inconclusive: 2." in theirs

    globopt_command("report experiment=work")
    theirs, ours = Path("reports/index.md").read_text("utf-8").split("## Our own claims")
    assert "/report.md) | 2 | 1 | 2 |" in theirs
    assert "| Conventional. | reproduced, under an unprinted convention |" in theirs
    assert "| Our own. | not reproduced |" in ours


def test_a_speedup_shows_its_counts_and_printed_counts_are_tallied_once(globopt_command):
    write_experiment(OUTLINE, CLAIMS)
    ended = globopt_command("experiment=work")
    one, four = table_of(ended, "counts").ours[:2]
    assert f"| 4 | its iterations | {one:.3g} / {four:.3g} |" in ended.text

    counts, gain = f"p,A\n1,{one * 1.005:.2f}\n4,{four * 1.03:.2f}\n", "p,A\n4,1000\n"
    write_experiment(OUTLINE, CLAIMS, counts=counts, gain=gain)
    globopt_command("report experiment=work")
    index = Path("reports/index.md").read_text("utf-8")
    assert "| Counted | Counts, on a part of each class | 2 | 1 | 2 |" in index
    assert "| Counted | Ratios of counts, on a part of each class | 1 | 0 | 0 |" in index


def test_unsolved_problems_can_be_left_out_of_a_mean(globopt_command):
    write_experiment(OUTLINE.replace("iterations\n", "iterations\n    solved_only: true\n"))
    cell = table_of(globopt_command("experiment=work budget=150"), "counts").iloc[0]
    solved = load_results().query("p == 1 and solved")
    assert 0 < cell.unsolved == 20 - len(solved)
    assert cell.ours == pytest.approx(solved.iterations.mean())


def test_a_mean_over_no_solved_problem_settles_nothing(globopt_command):
    write_experiment(OUTLINE.replace("iterations\n", "iterations\n    solved_only: true\n"), CLAIMS)
    ended = globopt_command("experiment=work budget=1")
    assert set(table_of(ended, "verdicts").Verdict) == {"inconclusive"}
    assert "| 4 | ours, counted | 1.00 † |" in ended.text


def test_runs_of_an_earlier_revision_are_not_shown_as_the_new(globopt_command):
    write_experiment(OUTLINE, CLAIMS)
    ended = globopt_command("experiment=work")
    write_experiment(OUTLINE.replace("caption: Gain", "caption: Gain\n    revision: 2"), CLAIMS)
    globopt_command("report experiment=work")
    assert set(table_of(ended, "verdicts").Verdict) == {"runs missing"}
    assert table_of(ended, "counts").ours.notna().all()
    assert "run it again" in ended.text

    write_experiment(OUTLINE.replace("    measure:", "    revision: 2\n    measure:"), CLAIMS)
    assert len(table_of(globopt_command("report experiment=work"), "means")) == 3  # as a sweep
    assert "60 of 60 results are stored" in globopt_command("experiment=work").err


@pytest.mark.skipif(available_cores() < 2, reason="it measures two workers")
def test_a_row_is_measured_though_another_must_be_modelled(globopt_command):
    write_experiment(TIMED.format(wide=available_cores() + 1, model=""))
    ended = globopt_command("experiment=work")
    cells = table_of(ended, "speed")
    assert (list(cells.timing), list(cells.problems)) == (["measured", "modelled"], [2, 4])
    assert "(n = 2) |\n| narrow | its seconds" in ended.text
    assert "| narrow | ours, modelled |" in ended.text
    assert "its undisturbed pace: A, S(2) =" in ended.text


@pytest.mark.skipif(available_cores() < 2, reason="it measures two workers")
def test_a_model_that_fails_its_check_gives_no_cell_and_no_verdict(globopt_command):
    claim = 'def fast(speed):\n    """Fast."""\n    return speed.ours.iloc[1, 0] > 0, ""\n'
    write_experiment(TIMED.format(wide=available_cores() + 1, model="backend.handover=1e3"), claim)
    ended = globopt_command("experiment=work")
    assert "| wide | ours, modelled | left out |" in ended.text
    assert list(table_of(ended, "verdicts").Verdict) == ["needs hardware"]
