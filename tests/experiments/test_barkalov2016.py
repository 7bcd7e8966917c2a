import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from globopt import load_results
from globopt.backends.base import available_cores
from globopt.experiments.evidence import Answer
from globopt.experiments.loading import load_experiment
from tests.support.commands import table_of

CLASSES = ["4 Simple", "4 Hard", "5 Simple", "5 Hard"]


@pytest.fixture(scope="module")
def experiment():
    return load_experiment("barkalov2016", print)


def printed(experiment, name):
    cells = pd.Series({place: cell.value for place, cell in experiment.printed[name].items()})
    return cells.unstack()[CLASSES]


@pytest.mark.parametrize(
    ("column", "mean"), [("4 Simple", 11_952.1), ("4 Hard", 25_262.3)], ids=["simple", "hard"]
)
def test_agp_gives_table_1_on_whole_classes(globopt_command, experiment, column, mean):
    table = experiment.config.tables["table_1"]
    globopt_command(" ".join([*table.settings, *table.columns[column], *table.rows["AGP"]]))
    trials = load_results().trials
    assert (len(trials), round(trials.mean(), 1)) == (100, mean)
    assert round(trials.mean()) + 1 == printed(experiment, "table_1").loc["AGP", column]


@pytest.mark.parametrize(
    ("factors", "is_whole", "answer"),
    [
        ([1, 1, 0.98, 1.02], True, Answer.YES),
        ([1.002, 1, 1, 1], True, Answer.NO),
        ([1, 1, 1, 1.03], True, Answer.NO),
        ([1, 1, 1, 1], False, Answer.UNSURE),
    ],
)
def test_the_claim_on_the_agp_column_is_strict(experiment, factors, is_whole, answer):
    (claim,) = (each for each in experiment.claims if each.check.__name__ == "the_agp_column")
    theirs = printed(experiment, "table_1")
    table = SimpleNamespace(ours=theirs * factors, printed=theirs, covers_whole_classes=is_whole)
    assert claim.check(table)[0] is answer


# The next four check what the findings say of the printed figures alone.


def test_the_later_counts_are_quotients_of_the_printed_tables(experiment):
    quotients = printed(experiment, "table_1").loc["AGP"] / printed(experiment, "table_3")
    misses = (printed(experiment, "later_counts").loc[quotients.index] - quotients).abs().stack()
    assert list(misses[misses > 0.5].index) == [("8", "5 Hard")]


def eight_threads(experiment):
    """The iterations at p = 8, if Table 3 has the baseline of Barkalov and Lebedev."""
    return printed(experiment, "other_baseline").iloc[0] / printed(experiment, "table_3").loc["8"]


@pytest.mark.parametrize("p", ["60", "120", "240"])
def test_offload_has_a_fixed_cost_under_the_other_baseline(experiment, p):
    def line_through(baseline):
        iterations, time = (baseline / printed(experiment, f"table_{n}").loc[p] for n in (5, 4))
        slope, fixed = np.polyfit(iterations, time, 1)
        return fixed, ((fixed + slope * iterations) / time - 1).abs().max()

    fixed, miss = line_through(eight_threads(experiment))
    stated = printed(experiment, "table_1").loc["AGP"] / printed(experiment, "table_3").loc["8"]
    assert 2_000 < fixed < 2_500
    assert miss < 0.02
    assert line_through(stated)[1] > 0.1


def test_five_cells_of_the_trees_stand_a_thousand_iterations_apart(experiment):
    speedups = pd.concat([printed(experiment, "table_7"), printed(experiment, "table_9")])
    iterations = (eight_threads(experiment) / speedups)[CLASSES[:2]].to_numpy().ravel()
    assert ((iterations > 1_100) & (iterations < 1_300)).sum() == 5
    assert ((iterations > 100) & (iterations < 230)).sum() == 7


def test_the_modelled_costs_give_table_2_from_table_3(experiment):
    trial, bookkeeping, p = 2.63e-4, 7e-6, np.array([[2], [4], [8]])
    share = (trial + bookkeeping) / (trial + p * bookkeeping)
    times = (share * printed(experiment, "table_3")).to_numpy()
    assert times == pytest.approx(printed(experiment, "table_2").to_numpy(), rel=0.045)


@pytest.mark.slow
def test_the_whole_experiment_at_a_small_scale(globopt_command):
    ended = globopt_command("experiment=barkalov2016 problem.count=2 budget=20000")
    headings = re.findall(r"(?m)^#+ (.*)", ended.text)
    assert (headings[1], headings[-1]) == ("Verdicts", "Misprints")
    numbered = [heading.split(".")[0] for heading in headings if heading.startswith("Table ")]
    assert numbered == [f"Table {number}" for number in range(1, 14)]
    for number in range(1, 14):
        cells = table_of(ended, f"table_{number}")
        assert cells.printed.notna().all()
        assert (cells.problems == 2).all()
        # The model of Table 2 is left out if a busy machine fails its check.
        assert cells.ours.notna().all() or number == 2
        if number in (2, 10):
            assert list(cells.timing == "measured") == list(cells.row <= available_cores())
    assert "runs missing" not in set(table_of(ended, "verdicts").Verdict)
    assert ended.report.with_name("figure.png").exists()
