"""In a sweep over solvers, an option applies to those that have it."""

from pathlib import Path

import pytest

from globopt.cli.arguments import parse
from globopt.cli.compose import CHOICES, sweep_of
from globopt.errors import InputError
from tests.support.commands import SMALL, table_of


def sweep(words):
    return sweep_of(parse(["-m", *words.split()]), pytest.fail)


def runs(words, *options):
    configs = sweep(words).configs
    return [(c[CHOICES]["solver"], *map(c["solver"].get, options)) for c in configs]


def test_each_solver_takes_the_options_that_it_has():
    words = "solver.r=3,4 solver=hybrid,agp,direct solver.eps=0.1,0.2"
    assert runs(words, "r", "eps") == [
        ("hybrid", None, None),
        *(("agp", r, eps) for r in (3, 4) for eps in (0.1, 0.2)),
        *(("direct", None, eps) for eps in (0.1, 0.2)),
    ]
    assert sweep("solver=direct,agp,hybrid solver.r=3").notices == [
        "solver.r applies to agp. direct, hybrid run without it, having no such option."
    ]


def test_an_option_that_all_have_keeps_hydras_order_and_needs_no_notice():
    words = "solver.r=3,4 solver=agp,nested"
    assert runs(words, "r") == [("agp", 3), ("nested", 3), ("agp", 4), ("nested", 4)]
    assert not sweep(words).notices


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("solver=agp,direct solver.gian=1", "'solver.gian'. Did you mean solver.gain"),
        ("solver=direct,hybrid solver.r=3,4", "Unknown key 'solver.r'"),
        ("solver=direct solver.r=3,4", "Unknown key 'solver.r'"),
    ],
)
def test_an_option_that_none_has_is_an_error(words, advice):
    with pytest.raises(InputError, match=advice):
        sweep(words)


def test_the_solvers_may_come_from_a_file(globopt_command):
    Path("mine").mkdir()
    Path("mine/study.yaml").write_text(
        "defaults: [config, {override solver: direct}, _self_]\n"
        "hydra: {sweeper: {params: {solver: 'direct,agp'}}}"
    )
    words = "--config-dir mine --config-name study solver.r=3,4"
    assert runs(words, "r") == [("direct", None), ("agp", 3), ("agp", 4)]
    globopt_command("-m solver=direct,agp solver.r=3,4 --cfg hydra")


def test_the_values_of_an_option_are_ranked_like_solvers(globopt_command):
    alone = globopt_command(f"-m solver.r=3,5 backend=serial {SMALL}")
    assert sorted(table_of(alone, "ranking").solver) == ["agp r=3.0", "agp r=5.0"]
    assert len(table_of(alone, "significance")) == 1
    both = globopt_command(f"-m solver=direct,agp solver.r=3,5 backend=serial {SMALL}")
    assert sorted(table_of(both, "ranking").solver) == ["agp r=3.0", "agp r=5.0", "direct"]
    assert "solver.r applies to agp." in both.err
