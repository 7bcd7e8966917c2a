import sys
from pathlib import Path

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from globopt.cli import main
from tests.support.commands import SMALL, run

MISTAKES = {
    "p=0": "p must be a whole number, at least 1",
    "p=two": "p must be a whole number",
    "p=": "p must be a whole number",
    "-m p=2,0": "at least 1",
    "p=2,4": "add -m",
    "-m p=2, 4": "no spaces",
    "-m p=range(5,1)": "gives no values",
    "-m seed=range(1000000000)": "at most 10,000 runs",
    "-m solver.r=interval(2,5)": "list of values",
    "solver.r=1": "solver.r must be a finite number, greater than 1",
    "solver.r=nan": "solver.r must be a finite number",
    "budget=-1": "budget must be a whole number, at least 1",
    "budget=1e15": "at most 1,000,000,000",
    "cost.seconds=-1": "cost.seconds must be a finite number, at least 0",
    "problem.count=0": "from 1 to 100",
    "problem.count=101": "from 1 to 100",
    "problem.kind=d3": "one of ND, D, D2",
    "problem.dimension=8": "give a distance and a radius",
    "solver=apg": "Did you mean agp?",
    "solver=AGP": "Did you mean agp?",
    "problem=gkls_4_simpel": "Did you mean gkls_4_simple",
    "backend=gpu": "Choose from: mpi, opencl, processes",
    "solver=nested solver.blocks=[3,3]": "blocks must add up to the 4 free variables",
    "solver=nested solver.blocks=[4,0]": "a list in which each is a whole number, at least 1",
    "solver=nested solver.pi=[2,2]": "give at most 1",
    "solver=nested solver.r=[4,4,4]": "one for each of the 2 blocks",
    "solver.asynchronous=2": "must be true or false",
    "backend=mpi cost=sleep p=300": "at most 256 ranks",
    "keep_trials=true": "a budget of at most 100,000",
    "experiment=barkalov": "Did you mean barkalov2016?",
    "experiment=no/where": "no folder no/where",
    "experiment=barkalov2016 scale=ful": "Did you mean full?",
    "experiment=barkalov2016 p=4": "An experiment sets p itself",
    "sovler=agp": "Did you mean solver",
    "solver.esp=1": "Did you mean solver.eps",
    "r=4": "solver.r",
    "+solver.esp=1": "Did you mean solver.eps",
    "+budgte=1": "Did you mean budget",
    "~solver": "no solver",
    "solver._target_=nowhere.Solver": "Cannot import nowhere.Solver",
    "solver._target_=globopt.problems.lab.Lab": "not a complete Solver",
    "p=${nothing}": "nothing",
    "p=???": "p needs a value",
    "reprot": "Did you mean report",
    "report": "No runs are stored in results",
    "report p=2": "takes only solver, problem, reference, results_dir",
    "--p=2": "KEY=VALUE",
    "--config-dir nowhere": "no folder nowhere",
    "--config-name konfig": "Did you mean config?",
    "results_dir=": "must name one folder",
    "results_dir=/dev/null/x": "set results_dir to another folder",
    "cost=none reports_dir=/dev/null/x": "set reports_dir to another folder",
}

CONFIG = """\
# Мой опыт

defaults:
  - config
  - override problem: gkls_3_hard
  - _self_

budget: 500
reports_dir: отчёты
"""


@pytest.mark.parametrize(("words", "message"), MISTAKES.items(), ids=list(MISTAKES))
def test_a_mistake_gets_one_line_and_solves_nothing(globopt_command, words, message):
    ended = globopt_command(words, status=2)
    assert message in ended.err
    assert len(ended.err.splitlines()) == 1
    assert not list(Path().rglob("runs/*"))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["p", "solver", "+x", "~cost", "solver.r", "problem@a", "hydra", "hydra.mode"]),
    st.text("ab1,=()[]{}$:'\" .*\\/-я", max_size=8),
)
def test_no_override_gives_a_traceback(globopt_command, key, value):
    assert main(["-m", "--cfg", "job", f"{key}={value}"]) in (0, 2)


@pytest.mark.parametrize(
    ("name", "encoding", "newline"),
    [
        ("mine.yaml", "utf-8", "\n"),
        ("mine.yaml", "utf-8-sig", "\r\n"),
        ("mine.yaml", "utf-16", "\r\n"),
        ("mine.yaml", "utf-16-be", "\n"),
        ("mine.yaml", "utf-32", "\n"),
        ("mine.yaml", "cp1251", "\r\n"),
        ("mine.YAML", "utf-8", "\r"),
        ("mine.yml", "utf-8", "\n\n"),
    ],
)
def test_a_config_reads_the_same_however_it_was_saved(globopt_command, name, encoding, newline):
    Path(name).write_bytes(CONFIG.replace("\n", newline).encode(encoding))
    ended = globopt_command(f"--config-dir . --config-name {name} --cfg job")
    config = yaml.safe_load(ended.out)
    assert (config["budget"], config["reports_dir"], config["solver"]["r"]) == (500, "отчёты", 5.6)
    assert ("read as cp1251" in ended.err) == (encoding == "cp1251")


def test_a_western_code_page(globopt_command):
    Path("mine.yaml").write_bytes("defaults: [config, _self_]\nreports_dir: été".encode("cp1252"))
    assert "reports_dir: été" in globopt_command("-cd . -cn mine --cfg job").out


def test_a_stray_byte_spoils_nothing_else(globopt_command):
    Path("mine.yaml").write_bytes(b"# \xa0\n" + CONFIG.encode())
    assert "reports_dir: отчёты" in globopt_command("-cd . -cn mine --cfg job").out


def test_an_ascii_locale(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    ended = run(f"{SMALL} p=2 budget=5 reports_dir=отчёты", tmp_path)
    assert ended.status == 0, ended.err
    assert list(tmp_path.glob("отчёты/*/report.md"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("defaults: [config, _self_]\np: [1", "mine.yaml"),
        ("defaults: [config, _self_]\nsolver:\n\tr: 3", "line 3"),
        ("defaults: [config, _self_]\np: 1\np: 2", "duplicate key p"),
        ("defaults: [config, _self_]\nbudgte: 3", "Did you mean budget"),
        ("defaults: [config, _self_]\nsolver: agp", "override solver"),
        ("defaults: [config, _self_]\nsolver: {r: '4,5'}", "solver.r must be"),
        ("p: 2", "defaults"),
        ("", "defaults"),
        ("- 1", "not valid"),
    ],
)
def test_a_broken_config(globopt_command, text, message):
    Path("mine.yaml").write_text(text)
    ended = globopt_command("-cd . -cn mine", status=2)
    assert message in ended.err
    assert len(ended.err.splitlines()) == 1


def test_a_sweep_kept_in_a_config(globopt_command):
    sweep = "defaults: [config, _self_]\nhydra:\n  sweeper:\n    params:\n      p: 2,3\n"
    Path("mine.yaml").write_text(sweep)
    assert "add -m" in globopt_command("-cd . -cn mine", status=2).err
    assert "| p | 1, 2, 3 |" in globopt_command(f"-m -cd . -cn mine {SMALL}").text


def test_help_names_the_choices_and_loads_nothing_heavy(tmp_path):
    script = (
        "import atexit, sys; from globopt.cli import main;"
        "atexit.register(lambda: print({'numpy', 'hydra', 'rich'} & set(sys.modules)));"
        "main(['--help'])"
    )
    ended = run("", tmp_path, program=[sys.executable, "-c", script])
    assert "gkls_5_hard" in ended.out
    assert ended.out.endswith("set()\n")
