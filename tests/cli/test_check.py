import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from globopt.store.records import decode, encode
from tests.support.paths import CHECKOUT

SWEEP = "problem=gkls_2_simple problem.count=3 p=2 cost=none"


@pytest.fixture
def theirs(globopt_command):
    globopt_command(f"{SWEEP} backend=serial results_dir=theirs")
    return Path("theirs/runs")


def test_counts_agree_across_backends_and_compression(globopt_command, theirs):
    subprocess.run(["gzip", *theirs.iterdir()], check=True)
    ended = globopt_command(f"check {SWEEP} problem.count=4 backend=threads --against theirs")
    assert "6 of 6 results agree" in ended.out
    assert "decides them: 2." in ended.out


def test_a_count_that_differs_is_named(globopt_command, theirs):
    path = next(theirs.glob("*-p2.*"))
    shard = decode(path.read_bytes())
    true = shard.results[1].trials
    shard.results[1] = replace(shard.results[1], trials=true + 1)
    path.write_bytes(encode(shard))
    ended = globopt_command(f"check {SWEEP} --against theirs", status=1)
    assert f"p = 2, problem 2: {true} trials" in ended.out
    assert f"against {true + 1} trials" in ended.out
    assert "5 of 6 results agree" in ended.out
    assert "Differences by solver: agp 1." in ended.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"check {SWEEP} solver.r=9 --against theirs", "nothing was checked"),
        (f"check {SWEEP} results_dir=theirs --against ./theirs/", "against itself"),
        (f"check {SWEEP}", "No runs are stored in results/reference"),
        (f"{SWEEP} --against theirs", "is for the check command"),
    ],
)
def test_a_check_that_could_not_fail_is_refused(globopt_command, theirs, words, message):
    assert message in globopt_command(words, status=2).err


def test_real_time_decides_an_asynchronous_search(globopt_command):
    sweep = f"{SWEEP} solver.asynchronous=true backend=threads"
    globopt_command(f"{sweep} results_dir=theirs")
    assert "3 of 3 results agree" in globopt_command(f"check {sweep} --against theirs").out  # p = 1


def test_the_code_still_gives_the_reference_counts(globopt_command):
    solvers = "solver=agp,direct,direct_l,nested,multistep,monte_carlo,genetic"
    sweep = f"-m {solvers} problem.count=3 budget=20000 cost=none backend=serial"
    ended = globopt_command(f"check {sweep} --against {CHECKOUT}/results/reference")
    assert "21 of 21 results agree" in ended.out


def test_refinement_gives_the_reference_counts_on_any_cpu(globopt_command):
    run = "solver=strips solver.refine=true problem=lab problem.only=8 cost=none backend=serial"
    reference = f"{CHECKOUT}/results/reference"
    ended = globopt_command(f"check {run} target=none budget=100000000 --against {reference}")
    assert "1 of 1 results agree" in ended.out
