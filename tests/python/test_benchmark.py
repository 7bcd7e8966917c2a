"""`globopt.benchmark` is the command line's sweep, with Python's values, errors and warnings."""

import logging
import os
import signal
import sys
from functools import partial
from pathlib import Path

import hydra
import numpy as np
import pandas as pd
import pytest
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf

import globopt
from globopt.cli.keywords import command_of
from globopt.problems import Problem, gkls
from globopt.solvers.agp import Agp
from tests.support.paths import PLUG_INS

SMALL = {"problem": "gkls_2_simple", "problem__count": 2, "cost": "none", "budget": 200}
small = partial(globopt.benchmark, **SMALL)


def scatter(fun, bounds, budget, seed, share=1.0):
    random = np.random.default_rng(seed)
    for _ in range(int(share * budget)):
        fun(random.uniform(*np.transpose(bounds)))


class Scatter:
    def __init__(self, bounds, seed):
        self.random, self.bounds = np.random.default_rng(seed), np.transpose(bounds)

    def ask(self, count):
        return [self.random.uniform(*self.bounds) for _ in range(count)]

    def tell(self, points, values):
        pass


def bowl(x):
    return float(x @ x)


def bowls(dimension=2):
    return [Problem(bowl, [(-1, 2)] * dimension, minimizer=[0] * dimension, minimum=0)]


def test_it_gives_the_sweeps_rows_and_shares_runs_with_the_command_line(globopt_command, capsys):
    small(solver="direct", problem__count=3)
    frame = small(solver="agp", p=2, solver__r=[3, 4.5])
    assert set(zip(frame.p, frame["solver.r"], strict=True)) == {(1, 3), (1, 4.5), (2, 3), (2, 4.5)}
    stored = globopt.load_results()
    own = stored[stored.solver == "agp"].reset_index(drop=True)
    pd.testing.assert_frame_equal(frame, own[frame.columns], check_dtype=False)
    assert frame.trials.dtype == stored.trials.dtype
    assert not Path("reports").exists()

    words = "-m problem=gkls_2_simple problem.count=2 cost=none budget=200 p=2 solver.r=3,4.5"
    assert "8 of 8 results are stored already" in globopt_command(words).err
    assert list(small(solver="direct").instance) == [1, 2]
    assert "2 of 2 results are stored already" in capsys.readouterr().err


def test_force_computes_again_and_progress_can_be_silenced(capsys):
    first = small(progress=False)
    assert capsys.readouterr() == ("", "")
    assert small().finished.equals(first.finished)
    assert (small(force=True).finished > first.finished).all()
    assert "again: force=True asked for it" in capsys.readouterr().err


def test_a_report_is_written_on_request():
    small(reports_dir=Path("my reports"), results_dir=Path("my ${results}, 1"))
    assert len(globopt.load_results("my ${results}, 1")) == 2
    (report,) = Path("my reports").glob("*/report.md")
    assert "globopt -m " in report.read_text("utf-8")


@pytest.mark.parametrize(
    ("keywords", "word"),
    [
        ({"p": (1, 2)}, "p=1,2"),
        ({"seed": range(3)}, "seed=0,1,2"),
        ({"seed": np.arange(2)}, "seed=0,1"),
        ({"budget": np.int64(5)}, "budget=5"),
        ({"solver.r": pd.Series([2.5, 3.0])}, "solver.r=2.5,3.0"),
        ({"solver__r": np.float32(2.1)}, "solver.r=2.1"),
        ({"solver__r": np.array(2.5)}, "solver.r=2.5"),
        ({"solver__refine": [np.True_, False]}, "solver.refine=true,false"),
        ({"solver__eps": None}, "solver.eps=null"),
        ({"solver__blocks": (1, 2)}, "solver.blocks=[1,2]"),
        ({"solver__blocks": [(1, 2), [2, 1]]}, "solver.blocks=[1,2],[2,1]"),
        ({"problem__bounds": [(0, 1), (2, 3)]}, "problem.bounds=[[0,1],[2,3]]"),
        ({"modify": {"noise": [0.1, 0.2]}}, "modify.noise=0.1,0.2"),
    ],
    ids=str,
)
def test_pythons_values_as_words(keywords, word):
    assert command_of(keywords, print).words == [word]


@given(st.text("ab '\"\\${},=[]é:", max_size=8) | st.floats(allow_nan=False) | st.integers())
def test_a_value_reaches_the_config_as_it_was_given(value):
    (override,) = OverridesParser.create().parse_overrides(command_of({"a": value}, print).words)
    arrived = OmegaConf.create({"a": override.value()}).a
    assert (arrived, type(arrived)) == (value, type(value))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"solver": "agpp"}, "Did you mean agp"),
        ({"budgett": 5}, "Did you mean budget"),
        ({"solver": ["agp", scatter], "solver__shar": 1}, "Did you mean solver.share"),
        ({"p": 0}, "p must be a whole number, at least 1"),
        ({"p": []}, "p is given no values"),
        ({"seed": range(10**12)}, "at most 10,000 runs"),
        ({"solver__r": (3, 4)}, "to sweep, write a list"),
        ({"solver": "nested", "solver__blocks": [1, 1]}, "write a tuple"),
        ({"solver__r": 3, "solver.r": 4}, "given twice"),
        ({"solver": scatter, "solver__share": np.sin}, "functools.partial"),
        ({"solver": {"r": 3}}, "write solver__NAME"),
        ({"solver": Scatter([(0, 1)], 0)}, "Give the class"),
        ({"solver": [scatter, partial(scatter, share=0.5)]}, "a name of its own"),
        ({"solver": {"agp": scatter}}, "a name of its own"),
        ({"solver": scatter, "p": 2}, "p"),
        ({"solver": type("Mine", (Agp,), {"__module__": "mine"})}, "give the class a line name"),
        ({"problem": bowl}, "looks like an objective"),
        ({"problem": 3}, "problem must be a name, a Problem"),
        ({"config_dir": "nowhere"}, "check config_dir"),
        ({"force": "no"}, "True or False"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_invalid_input_raises_before_any_trial(keywords, message):
    with pytest.raises(ValueError, match=message):
        small(**keywords)
    assert not list(Path().glob("results/runs/*"))


def test_an_option_goes_to_the_solvers_that_have_it_and_the_unfit_are_skipped_with_a_warning():
    with pytest.warns(UserWarning, match="Skipped scatter") as warned:
        frame = small(solver=["direct", scatter, Scatter], solver__share=[0.1, 0.2], p=[1, 2])
    assert warned[0].filename == __file__
    assert frame.groupby("solver").run.nunique().to_dict() == {
        "direct": 2,
        "scatter": 2,
        "Scatter": 2,
    }
    own = frame[(frame.solver == "scatter") & ~frame.solved]
    assert set(zip(own["solver.share"], own.trials, strict=True)) == {(0.1, 20), (0.2, 40)}


def test_names_of_ones_own_and_a_default_that_is_spelt_out(capsys):
    frame = small(solver={"Мой | solver/2": scatter, "half": partial(scatter, share=0.5)})
    assert dict(zip(frame.solver, frame["solver.share"], strict=True)) == {
        "Мой | solver/2": 1.0,
        "half": 0.5,
    }
    again = small(solver={"Мой | solver/2": scatter}, solver__share=1.0)
    assert set(again.run) < set(frame.run)


def test_a_class_takes_other_objects_through_partial():
    class At(Scatter):
        def __init__(self, bounds, point):
            self.ask = lambda: [point]

    frame = small(solver=partial(At, point=np.array([0.25, 0.5])), budget=2)
    assert (frame.solver[0], frame.best_point[0]) == ("At", [0.25, 0.5])


def test_a_subclass_of_a_built_in_solver_keeps_that_ones_options_and_revision():
    class Mine(Agp):
        name = "mine"

    frame = small(solver=["agp", Mine], solver__r=3).set_index("solver")
    assert list(frame.trials["mine"]) == list(frame.trials["agp"])
    assert '"solver agp"' in frame.revisions["mine"].iloc[0]


def test_every_form_of_problems():
    two = [*bowls(), gkls(2, index=3)]
    given = [bowls, bowls(3)[0], two, {"mine": two}, "gkls_2_simple"]
    frame = globopt.benchmark(solver="direct", problem=given, problem__count=1, cost="none")
    sizes = {"bowls": 1, "bowl": 1, "problems": 2, "mine": 2, "gkls_2_simple": 100}
    assert dict(zip(frame.problem, frame.class_size, strict=True)) == sizes
    assert frame.solved.all()
    one_set = globopt.benchmark(solver="direct", problem=two, cost="none")
    assert (list(one_set.instance), one_set.run.nunique()) == ([1, 2], 1)
    swept = globopt.benchmark(solver="direct", problem=bowls, problem__dimension=[1, 3])
    assert sorted(swept.dimension) == [1, 3]


def test_other_problems_of_the_same_name_are_kept_apart():
    for dimension in (2, 3):
        globopt.benchmark(solver="direct", problem=bowls(dimension), cost="none")
    stored = globopt.load_results()
    assert sorted(stored.dimension) == [2, 3]
    assert stored["problem.checksum"].nunique() == 2


def test_failures_warn_and_are_tried_again_and_nothing_but_failures_raises():
    def fragile(x):
        return 1 / Path("mended").exists() * bowl(x)

    broken = Problem(fragile, [(-1, 2)], minimizer=[0])
    run = partial(globopt.benchmark, solver="direct", cost="none")
    with pytest.raises(RuntimeError, match=r"1 of 1 results failed.*ZeroDivision.*in fragile"):
        run(problem=broken)
    with pytest.warns(UserWarning, match="1 of 2 results failed. The first is direct on problem 2"):
        assert list(run(problem=[*bowls(), broken]).instance) == [1]
    Path("mended").touch()
    assert list(run(problem=[*bowls(), broken]).instance) == [1, 2]


def test_code_that_cannot_be_read_is_computed_each_time():
    numbers = (number for number in range(10))

    def solve(fun, bounds, budget):
        fun([next(numbers) / 10] * 2)

    with pytest.warns(UserWarning, match="never reused.*a generator in solve"):
        first, second = small(solver=solve), small(solver=solve)
    assert [point[0] for point in [*first.best_point, *second.best_point]] == [0, 0.1, 0.2, 0.3]


def test_ctrl_c_keeps_finished_work(capsys):
    def interrupted(x):
        if not Path("pressed").exists():
            Path("pressed").touch()
            signal.raise_signal(signal.SIGINT)
        return bowl(x)

    problems = [*bowls(), Problem(interrupted, [(-1, 2)], minimizer=[0])]
    with pytest.raises(KeyboardInterrupt):
        globopt.benchmark(solver="direct", problem=problems, cost="none")
    assert len(globopt.benchmark(solver="direct", problem=problems, cost="none")) == 2
    assert "1 of 2 results are stored already" in capsys.readouterr().err


def test_it_leaves_the_process_as_it_was_even_within_another_hydra_application(tmp_path):
    def state():
        handlers = [signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)]
        root = logging.getLogger()
        own = GlobalHydra.instance().hydra
        return Path.cwd(), list(sys.path), dict(os.environ), handlers, list(root.handlers), own

    small()  # libraries set variables as they load
    (tmp_path / "theirs.yaml").write_text("a: 1")
    with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
        before = state()
        small(solver="compass", config_dir=PLUG_INS, hydra__job__chdir=True, hydra__run__dir="out")
        assert state() == before
        assert hydra.compose("theirs").a == 1


def test_a_solver_that_a_config_names_runs_as_its_file_is_now(globopt_command, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("mine/solver").mkdir(parents=True)
    Path("mine/solver/point.yaml").write_text("_target_: my_point.solve")
    Path("mine/my_point.py").write_text(
        "import my_place\ndef solve(fun, bounds, budget): fun([my_place.X, 0])"
    )
    monkeypatch.syspath_prepend("mine")
    Path("mine/my_place.py").write_text("X = 0.1")
    try:
        imported_before = __import__("my_point")
        for x in (0.2, 0.3):
            Path("mine/my_place.py").write_text(f"X = {x}")
            assert small(solver="point", config_dir="mine").best_point[0] == [x, 0]
        assert sys.modules["my_point"] is imported_before
        words = "-cd mine solver=point problem=gkls_2_simple problem.count=2 cost=none budget=200"
        assert "2 of 2 results are stored already" in globopt_command(words).err
    finally:
        del sys.modules["my_point"], sys.modules["my_place"]


def test_a_value_below_the_stated_minimum_is_pointed_out():
    wrong = Problem(lambda x: x @ x - 0.5, [(-1, 1)], minimum=0)
    options = {"solver": "direct", "target": "value", "cost": "none", "reports_dir": "reports"}
    with pytest.warns(UserWarning, match="value -0.5, below its stated minimum of 0"):
        globopt.benchmark(problem={"wrong": wrong}, **options)
    assert "below its stated minimum" in next(Path("reports").glob("*/report.md")).read_text()


@pytest.mark.parametrize(("depths", "shown"), [([5], [-5]), ([5, 0], [])])
def test_the_best_values_of_different_problems_are_not_pooled(depths, shown):
    bowls = [Problem(lambda x, depth=depth: x @ x - depth, [(-1, 1)]) for depth in depths]
    options = {"solver": "direct", "target": "none", "budget": 9, "cost": "none"}
    globopt.benchmark(problem={"bowls": bowls}, reports_dir="reports", **options)
    means = pd.read_csv(next(Path("reports").glob("*/means.csv")))
    assert means.best_value.dropna().tolist() == shown
