"""The built-in claims, on made-up figures whose right verdict is plain."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from globopt.analysis.reproduction import ReproducedTable
from globopt.analysis.verdicts import judge
from globopt.experiments.loading import load_experiment


def verdict_of(name, claim, figure, spread=0.01, problems=100):
    """`figure(table, row, column)` gives each mean. Its resamples differ by the share `spread`."""
    experiment, random = load_experiment(name, print), np.random.default_rng(0)
    (chosen,) = [each for each in experiment.claims if each.check.__name__ == claim]

    def reproduced(table):
        config = experiment.config.tables[table]
        cells = pd.DataFrame(product(config.rows, config.columns), columns=["row", "column"])
        means = [figure(table, *place) for place in cells.to_numpy()]
        cells = cells.assign(ours=means, most=means, unsolved=0, timing="measured")
        cells = cells.assign(problems=problems, class_size=100, is_left_out=False)
        resamples = [mean * np.append(1, random.normal(1, spread, 999)) for mean in means]
        return ReproducedTable(config, cells, resamples)

    return judge(chosen, {table: reproduced(table) for table in chosen.needs}).verdict


@pytest.mark.parametrize(
    ("speedup", "problems", "verdict"),
    [
        (1.6, 10, "reproduced"),
        (1.35, 10, "inconclusive"),
        (1.25, 10, "inconclusive"),
        (1.1, 10, "not reproduced"),
        (1.6, 2, "inconclusive"),
    ],
)
def test_a_speedup_is_judged_by_its_interval(speedup, problems, verdict):
    given = verdict_of("bezborodov2015", "it_runs_in_parallel", lambda *_: speedup, 0.03, problems)
    assert given == verdict


@pytest.mark.parametrize(
    ("small", "large", "verdict"),
    [(2, 2, "reproduced"), (2, 3, "inconclusive"), (3, 3, "not reproduced")],
)
def test_the_cost_of_a_step_is_judged_on_all_sizes(small, large, verdict):
    def time(table, row, column):
        return (int(row) / 500) ** (small if int(row) < 500 else large)

    assert verdict_of("bezborodov2015", "a_step_is_quadratic", time) == verdict


@pytest.mark.parametrize(
    ("quadratic", "screenshots", "verdict"),
    [(3, 3, "reproduced"), (3, 1, "inconclusive"), (1, 1, "not reproduced")],
)
def test_the_saving_of_boxes_is_judged_on_both_functions(quadratic, screenshots, verdict):
    def figure(table, row, column):
        if row == "All" or column == "Error":
            return 1
        return screenshots if table == "tests" else quadratic

    assert verdict_of("lipetsk", "the_test_saves_boxes", figure) == verdict


@pytest.mark.parametrize(
    ("error", "verdict"), [(0.1, "reproduced"), (1.2, "inconclusive"), (2, "not reproduced")]
)
def test_a_value_is_not_best_for_being_unbeaten(error, verdict):
    def figure(table, row, column):
        return error if (row, column) == ("0.02", "Error") else 1

    assert verdict_of("lipetsk", "the_best_width", figure, spread=0) == verdict


def test_a_tie_is_not_the_best_number_of_points():
    def error(table, row, column):
        return 40 / int(row)

    assert verdict_of("lipetsk", "the_best_number_of_points", error) == "not reproduced"


def test_stand_ins_settle_nothing():
    def time(table, row, column):
        return 1 if row == "Interval" else 100

    assert verdict_of("lipetsk", "intervals_are_faster", time) == "inconclusive"


@pytest.mark.parametrize(
    ("on_5_hard", "problems", "verdict"),
    [
        (1000, 100, "reproduced"),
        (2350, 100, "inconclusive"),
        (4000, 100, "not reproduced"),
        (1000, 4, "inconclusive"),
    ],
)
def test_the_hybrid_needs_a_third_on_every_class(on_5_hard, problems, verdict):
    def trials(table, row, column):
        return on_5_hard if column == "5 Hard" else 500

    given = verdict_of("leaderboard", "it_needs_a_third_of_the_trials", trials, 0.05, problems)
    assert given == verdict


def test_the_leaderboard_has_only_our_own_claims():
    assert {claim.is_ours for claim in load_experiment("leaderboard", print).claims} == {True}


def test_a_claim_finds_its_tables_config_under_the_released_name():
    config = load_experiment("jones1993", print).config.tables["trials"]
    assert ReproducedTable(config, pd.DataFrame()).outline is config
