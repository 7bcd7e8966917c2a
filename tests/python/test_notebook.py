"""Solvers and problems that are defined in a real kernel's cells, or in a script."""

import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import globopt
from tests.support.commands import run

DEFINITIONS = """
import numpy as np
import globopt
from globopt.problems import Problem

REACH, CENTRE = 0.5, np.array([0.25, 0.5])

def draw(random, bounds):
    return REACH * random.uniform(*np.transpose(bounds))

class Scatter:
    def __init__(self, bounds, seed):
        self.random, self.bounds = np.random.default_rng(seed), bounds
    def ask(self, count):
        return [draw(self.random, self.bounds) for _ in range(count)]
    def tell(self, points, values):
        pass

def scatter(fun, bounds, budget, seed):
    random = np.random.default_rng(seed)
    while True:
        fun(draw(random, bounds))

def bowl(x):
    return float(((x - CENTRE) ** 2).sum())

problems = [Problem(bowl, [(0, 1)] * 2, minimum=0), Problem(lambda x: x.sum(), [(0, 1)], minimum=0)]
keys = dict(problem=problems, cost="none", target="value", budget=20)
"""
SWEEP = "frame = globopt.benchmark(solver=['direct', scatter, Scatter], **keys)"
ON_BACKENDS = """
backends = ['serial', 'threads', 'processes']
wide = globopt.benchmark(solver=Scatter, p=2, backend=backends, **{**keys, 'cost': 'sleep'})
wide = wide[wide.p == 2]
assert list(wide.workers[wide.backend == 'processes']) == [2, 2]
assert wide.groupby('instance').best_value.agg(['size', 'nunique']).values.tolist() == [[3, 1]] * 2
"""


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Runs cells in a new kernel, over sockets in the file system. Gives each cell's outputs."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    def run_cells(*cells):
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        client = NotebookClient(notebook, startup_timeout=120)
        client.create_kernel_manager().transport = "ipc"
        return [cell.outputs for cell in client.execute().cells]

    return run_cells


def text_of(outputs):
    assert {output.name for output in outputs} == {"stdout"}
    return "".join(output.text for output in outputs)


@pytest.mark.slow
def test_results_last_until_the_code_behind_them_changes(kernel):
    shown = ["globopt.plots.convergence(frame)", "globopt.ranking(frame)"]
    outputs = kernel(DEFINITIONS, SWEEP, DEFINITIONS, SWEEP, ON_BACKENDS, *shown)
    (figure,), (table,) = outputs[-2:]
    assert "image/png" in figure.data
    assert "Scatter" in table.data["text/html"]
    assert "0 of 6 results are stored" in text_of(outputs[1])
    assert "Computed 6 of 6" in text_of(outputs[1]).rpartition("\r")[2]
    assert text_of(outputs[3]) == "6 of 6 results are stored already.\n"

    moved = "# A comment.\n" + DEFINITIONS
    edited_helper = "def draw(random, bounds): return [low for low, high in bounds]"
    check = "assert list(frame.best_value[frame.solver != 'direct']) == [0.3125, 0] * 2"
    _, restarted, constant, helper, problem, undone = kernel(
        moved,
        SWEEP,
        f"REACH = 1\n{SWEEP}",
        f"{edited_helper}\n{SWEEP}\n{check}",
        f"CENTRE[0] = 0\n{SWEEP}",
        f"{DEFINITIONS}\n{SWEEP}",
    )
    assert text_of(restarted) == "6 of 6 results are stored already.\n"
    assert "Computing 4 results again: REACH has changed." in text_of(constant)
    assert "2 of 6 results are stored" in text_of(helper)
    assert "Computing 6 results again: CENTRE has changed." in text_of(problem)
    assert "6 of 6 results are stored" in text_of(undone)


@pytest.mark.slow
def test_a_script_needs_no_guard_and_the_rest_of_it_is_free_to_change(tmp_path):
    def ended(text):
        Path("study.py").write_text(text)
        outcome = run("", tmp_path, program=[sys.executable, "study.py"])
        assert outcome.status == 0, outcome.err
        return outcome

    launched = SWEEP.replace("**keys", "**keys, **{'hydra/launcher': 'joblib'}")
    assert "0 of 6" in ended(DEFINITIONS + launched + ON_BACKENDS).err
    again = ended(f"{DEFINITIONS}{SWEEP}\nprint(len(frame))")
    assert (again.err, again.out) == ("6 of 6 results are stored already.\n", "6\n")
    assert set(globopt.load_results(everything=True).status) == {"current"}
