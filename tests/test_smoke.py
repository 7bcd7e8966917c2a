"""A short use of each dependency. `.ci/smoke` runs it on the newest versions and the lowest."""

import json
import sys
import tomllib

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import globopt
from globopt.problems import gkls, read_lp
from tests.support.commands import PATIENCE, SMALL
from tests.support.paths import CHECKOUT
from tests.support.searches import PEERS

pytestmark = pytest.mark.slow

MODEL = "Maximize\n obj: 3 x + 2 y + 10\nSubject To\n c1: x + y <= 4\n c2: x <= 3\nEnd\n"


def bowl(x):
    return float(np.sum((x - 0.3) ** 2))


def test_every_dependency_declares_its_lowest_version():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    assert all(">=" in each for each in project["dependencies"])
    pythons = [each.rpartition(" ")[2] for each in project["classifiers"] if "Python ::" in each]
    assert project["requires-python"] == f">={pythons[0]}"
    assert f"Python {pythons[0]} to {pythons[-1]}" in (CHECKOUT / "README.md").read_text("utf-8")


def test_the_main_job_and_its_report(globopt_command):
    ended = globopt_command(f"-m solver=agp,scipy_direct p=1,2 {SMALL}")
    frame = globopt.load_results()
    assert (len(frame), frame.solved.all()) == (12, True)
    assert list(ended.report.parent.glob("*.png"))


def test_a_launcher_on_bbob(globopt_command):
    globopt_command("problem=bbob problem.count=2 budget=20 cost=none hydra/launcher=joblib")
    assert list(globopt.load_results().trials) == [20, 20]


def test_hydras_flags(globopt_command, monkeypatch):
    assert "timeout_min: 60" in globopt_command("--cfg all --resolve hydra/launcher=slurm").out
    assert "solver/agp" in globopt_command("--info").out
    assert "hydra/sweeper" in globopt_command("--hydra-help").out
    monkeypatch.setenv("COMP_LINE", "globopt cost=b")
    assert globopt_command("-sc query=bash").out == "cost=burn\n"


@pytest.mark.parametrize("method", PEERS)
def test_a_peer_stops_at_the_budget(method):
    if method == "fcmaes_biteopt" and sys.version_info >= (3, 14):
        pytest.importorskip("fcmaes", reason="the extra `peers` leaves it out: it has no wheel")
    result = globopt.minimize(bowl, [(-1, 1)] * 2, method, budget=25)
    assert (result.nfev, result.fun) == (25, bowl(result.x))


@pytest.mark.parametrize("backend", ["processes", "mpi"])
def test_other_processes_make_the_same_trials(backend):
    here, there = (
        globopt.minimize(lambda x: x @ x + x[0], [(-1, 1)] * 2, p=2, budget=21, backend=each)
        for each in ("serial", backend)
    )
    assert list(here.x) == list(there.x)


def test_a_device_makes_the_same_trials(opencl):
    here, there = (globopt.minimize(gkls(2), p=4, backend=each) for each in ("serial", "opencl"))
    assert list(here.x) == list(there.x)


def test_a_formula(globopt_command):
    result = json.loads(globopt_command("solve (x-1)^2+2 --bounds 0:3 --method agp --json").out)
    assert result["fun"] == pytest.approx(2)


@pytest.mark.parametrize("options", [{"method": "highs"}, {"method": "ellipsoid", "precision": 80}])
def test_a_program_keeps_its_constant(tmp_path, options):
    (tmp_path / "model.lp").write_text(MODEL)
    result = globopt.minimize(read_lp(tmp_path / "model.lp"), **options)
    assert float(result.fun) == pytest.approx(21)


def test_the_web_page_draws(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["app.py", "globopt", str(tmp_path), str(tmp_path)])
    page = AppTest.from_file(str(CHECKOUT / "globopt/web/app.py")).run(timeout=PATIENCE)
    assert not page.exception
    assert [tab.label for tab in page.tabs] == ["Solve", "Results"]
