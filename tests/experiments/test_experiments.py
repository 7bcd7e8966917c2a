import shutil
from pathlib import Path

import pytest

from globopt import load_results
from globopt.backends.base import available_cores
from tests.support.commands import SMALL, table_of
from tests.support.paths import EXAMPLE, TEST_CONFIGS
from tests.support.searches import PEERS, SOLVERS

TIMED = """
title: Timed
citation: None
tables:
  speed:
    caption: Speed
    measure: speedup_time
    settings: problem=gkls_2_simple problem.count=3 cost.seconds=1e-6
    rows: {{wide: p={p}}}
    columns: {{A: ""}}
    model: backend=virtual
    baseline: {{name: one, settings: cost.seconds=1e-6, model: backend=virtual}}
    {extra}
"""
TWO_CLAIMS = '''
def true(speed):
    """It takes some time."""
    return speed.ours.iloc[0, 0] > 0, "Seen."

def false(speed):
    """It is a million times faster."""
    return speed.ours.iloc[0, 0] > 1e6, "Seen."
'''


@pytest.fixture
def paper(globopt_command):
    return Path(shutil.copytree(EXAMPLE, "my paper"))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_users_own_paper(globopt_command, paper):
    ended = globopt_command("'experiment=./my paper'")
    means = load_results().groupby(["problem", "p"]).iterations.mean()
    cells = table_of(ended, "table_1").set_index(["row", "column"])
    assert cells.ours[4, "Hard"] == pytest.approx(means["gkls_2_hard", 1] / means["gkls_2_hard", 4])
    assert "| 4 | printed | 3.80 | illegible |" in ended.text
    assert "5 of the 100 problems" in ended.text
    assert list(table_of(ended, "verdicts").Verdict) == ["reproduced"]
    assert "30 of 30 results are stored" in globopt_command("'experiment=./my paper'").err

    full = globopt_command("'experiment=./my paper' scale=full")
    assert "all the problems" in full.text
    assert full.report != ended.report


@pytest.mark.slow
def test_report_rebuilds_it_apart_from_the_sweeps(globopt_command, paper):
    ended = globopt_command("'experiment=./my paper'")
    text = ended.text
    globopt_command(f"{SMALL} backend=serial solver.r=4.5 p=3 problem.count=5 problem=gkls_3_hard")
    shutil.rmtree("reports")
    assert "add experiment=" in globopt_command("report").err  # claims are code: never unasked
    assert not ended.report.exists()
    assert "2-D" not in globopt_command("report 'experiment=./my paper'").text
    assert ended.text == text


def test_report_indexes_the_verdicts_and_spares_a_users_index(globopt_command, paper):
    ended, index = globopt_command("'experiment=./my paper'"), Path("reports/index.md")
    for _ in range(2):
        assert f"Index: {index}" in globopt_command("report 'experiment=./my paper'").out
    assert f"]({ended.report.parent.name}/report.md) | 1 |" in index.read_text()
    assert index.read_text().count("| reproduced |") == 1
    index.write_text("# Mine")
    assert "left as it is" in globopt_command("report 'experiment=./my paper'").out
    assert index.read_text() == "# Mine"


def test_a_partly_run_experiment_gives_no_verdict_on_what_is_missing(globopt_command, paper):
    ended = globopt_command("'experiment=./my paper'")
    next(Path("results/runs").glob("*hard-p4*")).unlink()
    globopt_command("report 'experiment=./my paper'")
    assert list(table_of(ended, "verdicts").Verdict) == ["runs missing"]
    assert "Results still missing or failed: 5" in ended.text


def test_an_experiment_with_nothing_but_failures_has_a_report(globopt_command, paper):
    config = next(paper.glob("*.yaml"))
    edit(config, "problem.count=5", "+problem.count=1")
    for name in ("simple", "hard"):
        edit(config, f"problem=gkls_2_{name}", "problem=bowls +problem.faulty=1")
    Path("broken").touch()
    ended = globopt_command(f"--config-dir {TEST_CONFIGS} 'experiment=./my paper'", status=1)
    assert "## Failures" in ended.text
    assert list(table_of(ended, "verdicts").Verdict) == ["runs missing"]


@pytest.mark.parametrize(
    ("spare_cores", "extra", "timing", "verdicts"),
    [
        (0, "", "measured", ["reproduced", "not reproduced"]),
        (-1, "", "modelled", ["needs hardware"] * 2),
        (0, "hardware: Xeon Phi", "measured", ["needs hardware"] * 2),
    ],
)
def test_real_workers_where_the_machine_has_them(
    globopt_command, spare_cores, extra, timing, verdicts
):
    Path("timed").mkdir()
    config = TIMED.format(p=available_cores() - spare_cores, extra=extra)
    Path("timed/experiment.yaml").write_text(config)
    Path("timed/claims.py").write_text(TWO_CLAIMS)
    ended = globopt_command("experiment=timed")
    assert f"ours, {timing}" in ended.text
    assert set(load_results().backend) == {"threads" if timing == "measured" else "virtual"}
    assert list(table_of(ended, "verdicts").Verdict) == verdicts


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("experiment.yaml", "caption:", "captoin:", "tables.table_1.captoin: unknown key"),
        ("experiment.yaml", "speedup_iterations", "speed", "'speedup_time'"),
        ("experiment.yaml", "speedup_iterations", "trials", "only if, it measures a speedup"),
        ("experiment.yaml", "4: p=4", "2: p=4", "repeated key 2"),
        ("experiment.yaml", "rows: {", "rows: {{", "not valid YAML"),
        ("experiment.yaml", "4: p=4", "4: p=0", "table_1 / 4 / Simple: p must be"),
        ("experiment.yaml", "4: p=4", "4: 'p=4,8'", "several values"),
        ("experiment.yaml", "gkls_2_hard", "gkls_2_hrad", "Did you mean gkls_2_hard"),
        ("experiment.yaml", "  table_1:", "  table_2:", "Did you mean table_2"),
        ("experiment.yaml", "tables:", "compare: [table_2]\ntables:", "no table table_2"),
        ("published/table_1.csv", "1.95", "1,95", "line 2"),
        ("claims.py", "beat_two(table_1", "beat_two(tabel_1", "Did you mean table_1"),
        ("claims.py", "def four", "def 4", "SyntaxError"),
    ],
)
def test_a_mistake_in_a_work_is_named_before_any_run(
    globopt_command, paper, file, old, new, message
):
    edit(paper / file, old, new)
    ended = globopt_command("'experiment=./my paper'", status=2)
    assert message in ended.err
    assert len(ended.err.splitlines()) == 1
    assert not Path("results").exists()


def test_a_claim_that_raises_is_named_and_the_runs_are_kept(globopt_command, paper):
    edit(paper / "claims.py", 'loc["4"]', 'loc["5"]')
    assert "four_beat_two" in globopt_command("'experiment=./my paper'", status=2).err
    assert len(load_results()) == 30


def test_files_as_windows_saves_them(globopt_command, paper):
    expected = table_of(globopt_command("'experiment=./my paper'"), "table_1")
    for name in ("experiment.yaml", "published/table_1.csv"):
        path = paper / name
        text = path.read_text().replace("\n", "\r\n")
        path.unlink()
        path.with_suffix(path.suffix.upper()).write_bytes(text.encode("utf-16"))
    assert table_of(globopt_command("'experiment=./my paper'"), "table_1").equals(expected)


@pytest.mark.slow
def test_bezborodov2015(globopt_command):
    ended = globopt_command("experiment=bezborodov2015 problem.count=1 budget=12")
    verdicts = table_of(ended, "verdicts").set_index("Claim").Verdict
    assert verdicts.filter(like="shrinks the volume").item() == "reproduced"
    assert verdicts.filter(like="Lemma 1.1").item() == "reproduced"
    assert verdicts.filter(like="large program is solved").item() != "reproduced"
    assert table_of(ended, "shares").groupby("row").ours.sum().tolist() == pytest.approx([1] * 5)
    assert ended.report.with_name("step_time.png").exists()


@pytest.mark.slow
def test_lipetsk(globopt_command):
    ended = globopt_command("experiment=lipetsk problem.count=2")
    verdicts = table_of(ended, "verdicts").set_index("Claim").Verdict
    assert "runs missing" not in set(verdicts)
    assert verdicts.filter(like="larger least width").item() == "reproduced"
    assert table_of(ended, "tests").set_index(["row", "column"]).ours["All", "Groups"] == 5
    assert table_of(ended, "monte_carlo").printed.notna().all()
    assert ended.report.with_name("cooling.png").exists()


@pytest.mark.slow
def test_leaderboard(globopt_command):
    ended = globopt_command("experiment=leaderboard problem.count=1 budget=60")
    assert "runs missing" not in set(table_of(ended, "verdicts").Verdict)
    assert set(table_of(ended, "overall").solver) == {*SOLVERS, *PEERS} - {"strips", "optuna_tpe"}
    assert table_of(ended, "small_budget").ours.notna().all()
    ranking = table_of(ended, "ranking").set_index(["solver", "class"])
    assert ranking["mean"]["hybrid", "BBOB 2-D"] < 60  # a sphere
    assert ("cma_lq", "BBOB 20-D") in ranking.index
    assert ended.report.with_name("data_profiles.png").exists()
