"""Each key of Hydra's is honoured, or refused with what to use."""

import os
import sys
from pathlib import Path

import pytest
import yaml

from globopt import load_results
from tests.support.commands import SMALL, run
from tests.support.paths import CHECKOUT

TINY = f"{SMALL} problem.count=1 budget=5"
JOBLIB = "hydra/launcher=joblib"
REFUSED = {
    "-m hydra.sweep.subdir=${seed}": "hydra.sweep.dir",
    "hydra.sweeper.max_batch_size=2": "hydra.launcher.n_jobs",
    "hydra.sweeper._target_=plugins.OptunaSweeper": "OptunaSweeper: a sweep runs every combination",
    "+hydra.sweeper.n_trials=5": "hydra/sweeper=basic",
    "+hydra.callbacks.mine._target_=mine.Callback": "load_results",
    "+hydra.launcher.n_jobs=2": "hydra/launcher",
    f"{JOBLIB} hydra.launcher.timeout=5": "only n_jobs",
    f"{JOBLIB} hydra.launcher.backend=threading": "only n_jobs",
    "hydra/launcher=slurm hydra.launcher.name=mine": "hydra.launcher.comment",
    "hydra/launcher=slurm hydra.launcher.submitit_folder=logs": "results_dir",
    "hydra.runtime.cwd=elsewhere": "filled in by Hydra",
    "+hydra.mine=1": "hydra.mine=1: drop it",
    "hydra.job.chdri=true": "Did you mean hydra.job.chdir",
    "hydra.run.dir=": "must name a folder",
    "hydra.run.dir=/dev/null/x": "set hydra.run.dir to another folder",
    "hydra.job.env_copy=[GLOBOPT_NOT_SET]": "'GLOBOPT_NOT_SET', which is not set",
    "hydra.verbose=3": "hydra.verbose must be",
    "-m hydra/launcher=basic,joblib": "one value for the whole sweep",
    "-m p=1,2 +hydra.job.env_set.THREADS=${p}": "cannot differ within a sweep",
}

PROBES = """
import logging
import os

from globopt.problems import Problem

ON_IMPORT = os.environ.get("LEVEL")


def levels():
    logging.getLogger("probes").debug("making the problems")
    return [Problem(lambda x: float(ON_IMPORT or 0) + float(os.environ.get("LEVEL", 0)), [(0, 1)])]
"""
PROBING = "-cd mine problem=levels target=none cost=none budget=4"


@pytest.fixture
def probes(tmp_path):
    (tmp_path / "mine/problem").mkdir(parents=True)
    (tmp_path / "mine/probes.py").write_text(PROBES)
    (tmp_path / "mine/problem/levels.yaml").write_text("_target_: probes.levels")
    yield
    sys.modules.pop("probes", None)


def here():
    return {path.name for path in Path().iterdir()}


def shown(ended):
    return list(yaml.safe_load_all(ended.out))


@pytest.mark.parametrize(("words", "message"), REFUSED.items(), ids=list(REFUSED))
def test_a_key_that_cannot_be_honoured(globopt_command, words, message):
    ended = globopt_command(f"{TINY} {words}", status=2)
    assert message in ended.err
    assert len(ended.err.splitlines()) == 1
    assert not here()


def test_the_output_folder_holds_the_results_and_a_second_command_resumes(globopt_command):
    words = f"{TINY} 'hydra.run.dir=мой опыт/${{hydra.job.name}}'"
    assert globopt_command(words).report.is_relative_to("мой опыт/globopt/reports")
    assert here() == {"мой опыт"}
    assert len(load_results("мой опыт/globopt/results")) == 1
    assert "budget=5" in yaml.safe_load(Path("мой опыт/globopt/.hydra/overrides.yaml").read_bytes())
    assert "1 of 1 results are stored" in globopt_command(words).err


@pytest.mark.parametrize(
    ("words", "results", "reports"),
    [
        ("hydra.run.dir=one hydra.sweep.dir=many", "one/results", "one/reports"),
        ("-m seed=0,1 hydra.run.dir=one hydra.sweep.dir=many", "many/results", "many/reports"),
        ("-m seed=0,1 hydra.run.dir=one", "one/results", "one/reports"),
        ("hydra.run.dir=one results_dir=results", "results", "one/reports"),
        ("hydra.run.dir=. hydra.output_subdir=null hydra.job.chdir=false", "results", "reports"),
        ("-m seed=0,1 results_dir=${hydra:runtime.cwd}/r", "{}/r", "reports"),
        (
            "-m seed=0,1 hydra.sweep.dir=a results_dir=${hydra:runtime.output_dir}",
            "{}/a",
            "a/reports",
        ),
        ("hydra.run.dir=a hydra.job.chdir=true results_dir=b", "{}/a/b", "{}/a/reports"),
    ],
)
def test_where_the_folders_lie(globopt_command, words, results, reports):
    configs = shown(globopt_command(f"{words} --cfg job"))
    expected = tuple(folder.format(Path.cwd()) for folder in (results, reports))
    assert {(config["results_dir"], config["reports_dir"]) for config in configs} == {expected}
    assert not here()


def test_all_the_runs_of_a_sweep_see_one_moment(globopt_command):
    configs = shown(globopt_command("-m solver=agp,direct results_dir=${now:%S-%f} --cfg job"))
    assert configs[0]["results_dir"] == configs[1]["results_dir"]


@pytest.mark.slow
def test_a_config_may_set_the_folder_and_report_finds_it(globopt_command):
    Path("study.yaml").write_text("defaults: [config, _self_]\nhydra: {sweep: {dir: out}}")
    globopt_command(f"-m -cd . -cn study {TINY}")
    assert Path("out/multirun.yaml").exists()
    assert globopt_command("report -cd . -cn study").report == Path("out/reports/all/report.md")


def test_chdir_is_where_an_objective_runs_and_is_undone(globopt_command, tmp_path):
    Path("model.sh").write_text("touch was_here; echo 1")
    model = "\"problem.command='sh ${hydra:runtime.cwd}/model.sh'\" problem.bounds=[[0,1]]"
    ended = globopt_command(f"problem=external {model} budget=2 cost=none hydra.job.chdir=true")
    assert "a later command finds no results in it" in ended.err
    assert Path.cwd() == tmp_path
    (trace,) = Path().glob("outputs/*/*/was_here")
    assert len(load_results(trace.with_name("results"))) == 1


@pytest.mark.slow
def test_chdir_still_finds_the_inputs_that_were_named(globopt_command):
    Path("docs").symlink_to(CHECKOUT / "docs")
    elsewhere = "hydra.job.chdir=true hydra.run.dir=out"
    globopt_command(f"problem=lp_file problem.path=docs/model.lp solver=highs {elsewhere}")
    paper = "-cd docs/mine experiment=docs/my_paper problem.count=1 budget=5"
    assert globopt_command(f"{paper} {elsewhere}").report.is_relative_to(Path("out").absolute())


def test_variables_are_set_for_the_command_alone(globopt_command, probes):
    globopt_command(f"{PROBING} +hydra.job.env_set.LEVEL=3")
    assert list(load_results().best_value) == [6]
    assert "LEVEL" not in os.environ
    assert here() == {"mine", "results", "reports"}


@pytest.mark.slow
@pytest.mark.parametrize("where", [JOBLIB, "backend=processes p=2", "backend=mpi p=2"])
def test_variables_reach_other_processes(tmp_path, probes, where):
    ended = run(f"{PROBING} cost=sleep +hydra.job.env_set.LEVEL=3 {where}", tmp_path)
    assert ended.status == 0, ended.err
    assert set(load_results(tmp_path / "results").best_value) == {6}


def test_a_users_code_can_log(globopt_command, probes):
    ended = globopt_command(f"{PROBING} hydra.verbose=probes hydra.run.dir=out hydra.job.name=mine")
    assert "making the problems" in ended.out
    assert "[probes][DEBUG] - making the problems" in Path("out/mine.log").read_text()


def test_keys_that_ask_for_nothing_make_nothing(globopt_command):
    quiet = "hydra/job_logging=none hydra/hydra_logging=none hydra.output_subdir=null"
    globopt_command(f"-m {TINY} {quiet} hydra.job.chdir=false hydra.sweep.subdir=.")
    assert here() == {"results", "reports"}


def test_a_launcher_that_refers_to_a_swept_key_is_noticed(globopt_command):
    said = globopt_command(f"-m p=2,4 {JOBLIB} hydra.launcher.n_jobs=${{p}} --cfg job").err
    assert "hydra.launcher.n_jobs has one value for the whole sweep: 2" in said
