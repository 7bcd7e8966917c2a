"""The wheel, used from a folder that has no checkout."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from globopt import load_results
from globopt.runner.reference import load_reference
from tests.support.commands import SMALL, run
from tests.support.paths import CHECKOUT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel's own files, read-only. Its dependencies are those of this environment."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, CHECKOUT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = folder.glob("globopt_bench-*.whl")
    site = folder / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, wheel]
    subprocess.run(install, check=True, capture_output=True)
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    yield site
    subprocess.run(["chmod", "-R", "u+w", site], check=True)


@pytest.mark.slow
def test_the_installed_command_runs_anywhere_and_caches_in_the_users_folder(
    installed, tmp_path, monkeypatch
):
    home = tmp_path / "home"
    monkeypatch.setenv("PYTHONPATH", str(installed))
    monkeypatch.setenv("HOME", str(home))
    for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    files = set(installed.rglob("*"))

    ended = run(f"-m solver=agp p=2,4,8 {SMALL}", tmp_path, program=[installed / "bin" / "globopt"])
    assert ended.status == 0, ended.err
    assert "    globopt -m solver=agp" in (tmp_path / ended.report).read_text("utf-8")
    assert load_results(tmp_path / "results").commit.isna().all()  # so not the checkout's code
    assert set(installed.rglob("*")) == files
    assert list(home.glob("**/globopt/**/*.nbc"))


def test_the_wheel_holds_the_experiments_and_the_device_kernel(installed):
    for file in (
        "data/experiments/barkalov2016/published/table_1.csv",
        "runner/release_0_1_0.tar.gz",
        "problems/gkls_generator/value.cl",
    ):
        assert (installed / "globopt" / file).exists()


def test_the_wheel_holds_the_reference_runs_and_no_others(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(installed))
    words = f"solver=direct backend=serial {SMALL} reference=true"
    ended = run(words, tmp_path, program=[installed / "bin" / "globopt"])
    assert ended.status == 0, ended.err
    means = pd.read_csv(tmp_path / ended.report.with_name("ranking.csv"), index_col="solver")[
        "mean"
    ]
    assert means["direct"] == means["direct (reference)"]
    files = installed.glob("globopt/data/results/reference/runs/*")
    assert {path.name.split(".")[1] for path in files} == set(load_reference(True, pytest.fail).run)


def test_it_works_with_nowhere_to_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", f"{os.devnull}/cache")
    script = "from globopt.problems import gkls; f = gkls(2); print(f(f.minimizer))"
    assert run("", tmp_path, program=[sys.executable, "-c", script]).out == "-1.0\n"
