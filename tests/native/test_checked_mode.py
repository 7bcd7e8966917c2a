"""Kernels as plain Python: the same trials, and errors where compiled code would crash."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import globopt
from tests.support.paths import CHECKOUT
from tests.support.small_searches import SEARCHES, counts_of

EXAMPLE = CHECKOUT / "docs/mine"


def in_checked_mode(folder, *arguments, variable="GLOBOPT_CHECKED", keys=None):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {variable: "1"},
        input=keys,
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.fixture(scope="module")
def checked_counts():
    ended = in_checked_mode(CHECKOUT, "-W", "error:::globopt", "-m", "tests.support.small_searches")
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


def test_every_solver_has_a_small_search():
    solvers = {path.stem for path in (CHECKOUT / "conf/solver").glob("*.yaml")}
    assert solvers == {options["method"] for _, options in SEARCHES.values()}


@pytest.mark.xdist_group("checked_mode")
@pytest.mark.parametrize("name", SEARCHES)
def test_checked_mode_gives_the_compiled_counts(name, checked_counts):
    assert checked_counts[name] == counts_of(name)


FORGETFUL = """
import globopt
from globopt.solvers.agp import solver
solver._FIRST_CAPACITY = 8
solver._AgpSearch.make_room = lambda search, once=solver._AgpSearch.make_room: (
    None if len(search.state.intervals) else once(search)
)
globopt.minimize("x^2 + y^2", "-1:2", eps=0, budget=50)
"""


@pytest.mark.parametrize("variable", ["GLOBOPT_CHECKED", "NUMBA_DISABLE_JIT"])
def test_a_search_that_makes_no_room_fails_on_the_line_that_overruns(variable):
    ended = in_checked_mode(CHECKOUT, "-c", FORGETFUL, variable=variable)
    assert ended.returncode == 1
    assert "in _insert" in ended.stderr
    assert "IndexError: The index 8 is outside an array of the shape (8,)" in ended.stderr


def test_a_debugger_stops_in_a_kernel_and_shows_its_state(tmp_path):
    (tmp_path / "solve.py").write_text("import globopt\nglobopt.minimize('x^2', '-1:2', r=3.25)")
    steps = Path(globopt.__file__).parent / "solvers/agp/steps.py"
    line = 1 + steps.read_text("utf-8").splitlines().index("    count = 0")
    keys = f"break {steps}:{line}\ncontinue\np state\nquit\n"
    shown = in_checked_mode(tmp_path, "-m", "pdb", "solve.py", keys=keys).stdout
    assert "ask()" in shown
    assert "reliability=np.float64(3.25)" in shown


def test_the_documented_solver_is_sound_and_the_same_in_both_modes(globopt_command, tmp_path):
    words = f"--config-dir {EXAMPLE} solver=one_fifth problem=formula problem.formula=x^2+y^2"
    words += " problem.bounds=[-3,2] cost=none backend=serial p=2"
    globopt_command(words)
    ended = in_checked_mode(tmp_path, CHECKOUT / "run.py", *words.split(), "results_dir=checked")
    assert ended.returncode == 0, ended.stderr
    columns = ["p", "trials", "iterations", "best_value", "stop"]
    compiled, checked = (globopt.load_results(name)[columns] for name in ("results", "checked"))
    assert compiled.sort_values("p").to_dict("list") == checked.sort_values("p").to_dict("list")
    assert globopt.load_results("checked").machine.str.endswith("in checked mode").all()
    assert set(compiled.stop) == {"accuracy"}
    assert compiled.best_value.max() < 1e-8
