"""What a real SLURM is asked for, and what becomes of jobs that it refuses or cannot start."""

import subprocess
from pathlib import Path

import pytest

from globopt import load_results
from globopt.launchers.slurm.commands import cluster_of
from globopt.launchers.slurm.nodes import has_features
from tests.support.commands import SMALL, finish, started, wait_until
from tests.support.slurm import NODES, ask, drained, job_called, jobs_of, queue

pytestmark = pytest.mark.xdist_group("slurm")

SLURM = f"{SMALL} hydra/launcher=slurm"
EXTRA = "+hydra.launcher.additional_parameters"
ALONE = "hydra.launcher.array_parallelism=1"
# Jobs that cost nothing, since they do not start.
HELD = f"{SLURM} {EXTRA}.hold=true wait=false"
LATER = f"{SLURM} {EXTRA}.begin=now+1hour"


def size_of(partition, **options):
    cluster = cluster_of(partition, options)
    return cluster.nodes, cluster.node_cores


def line_with(words, process):
    return next(line for line in process.stderr if words in line)


@pytest.mark.parametrize(
    ("partition", "options", "nodes_and_cores"),
    [
        (None, {}, (1, 8)),
        ("mixed", {}, (1, 8)),
        ("mixed", {"constraint": "old"}, (2, 2)),
        ("mixed", {"constraint": "[rack1|rack2]"}, (1, 2)),
        ("mixed", {"mem": "10G"}, (1, 2)),
        ("mixed", {"mem_per_cpu": "2000M"}, (1, 4)),
        ("mixed", {"exclude": "big"}, (1, 4)),
        ("mixed", {"exclude": "big,cores"}, (1, 3)),
        ("mixed", {"nodelist": "left"}, (1, 2)),
        ("hidden", {}, (1, 4)),
        ("narrow", {}, (1, 1)),
        ("pair,shared,closed", {}, (2, 2)),
    ],
)
def test_the_cluster_is_the_nodes_that_a_job_can_get(daemons, partition, options, nodes_and_cores):
    assert size_of(partition, **options) == nodes_and_cores


@pytest.mark.parametrize(
    "constraint",
    ["new", "new&fast", "fast|rack1", "fast|old&rack2", "old&rack2|fast", "new&(fast|rack1)"],
)
def test_features_are_read_as_slurm_reads_them(daemons, constraint):
    def is_taken(node):
        options = ["--partition=mixed", f"--nodelist={node}", f"--constraint={constraint}"]
        command = ["sbatch", "--test-only", *options, "--wrap=true"]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0

    features = {node: layout.rpartition("=")[2].split(",") for node, layout in NODES.items()}
    ours = {node for node in NODES if has_features(constraint, features[node])}
    assert ours == set(filter(is_taken, NODES))


def test_nodes_that_are_down_do_not_count(slurm):
    with drained("big", "left"):
        assert (size_of("mixed"), size_of("pair")) == ((1, 4), (1, 2))
        assert "all its nodes that suit are" in slurm(SLURM, status=2).err
        assert not queue()


def test_the_environment_gives_defaults_and_overrides_no_setting(slurm, monkeypatch):
    variables = {"PARTITION": "mixed", "CONSTRAINT": "old", "TIMELIMIT": "7", "JOB_NAME": "mine"}
    for name, value in (variables | {"WCKEY": "ours", "ARRAY_INX": "1-3"}).items():
        monkeypatch.setenv(f"SBATCH_{name}", value)
    wide, _ = sorted(jobs_of(slurm(f"{HELD} p=8")), key=lambda job: job["CPUs/Task"])[::-1]
    assert (wide["Partition"], wide["Features"], wide["CPUs/Task"]) == ("mixed", "old", "2")
    assert (wide["TimeLimit"], wide["JobName"][:8]) == ("01:00:00", "globopt-")

    monkeypatch.delenv("SBATCH_CONSTRAINT")
    jobs = jobs_of(slurm(f"{HELD} p=8 hydra.launcher.partition=hidden"))
    assert {(j["Partition"], j["CPUs/Task"]) for j in jobs} == {("hidden", "1"), ("hidden", "4")}
    assert queue() == [job["JobId"] for job in jobs]


def test_the_time_limit_fits_the_partition(slurm):
    ended = slurm(f"{HELD} hydra.launcher.partition=short")
    assert "The time limit is 5 min and not 60" in ended.err
    assert [job["TimeLimit"] for job in jobs_of(ended)] == ["00:05:00"]


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        (f"hydra.launcher.partition=short {EXTRA}.time=90", 1, "PartitionTimeLimit"),
        (f"hydra.launcher.partition=short {EXTRA}.time=90 wait=false", 2, "PartitionTimeLimit"),
        (f"hydra.launcher.partition=large p=2 {ALONE}", 1, "PartitionNodeLimit"),
    ],
)
def test_a_job_that_can_never_start_ends_the_wait(slurm, words, status, reason):
    assert f"could never start it ({reason}" in slurm(f"{SLURM} {words}", status=status).err
    assert not queue()
    assert reason in slurm("report").out


@pytest.mark.slow
def test_the_wait_ends_when_the_nodes_go_down_and_the_command_then_uses_others(slurm, tmp_path):
    words = f"{LATER} p=8 hydra.launcher.partition=mixed"
    with started(words, tmp_path) as process:
        line_with("You can log out", process)
        (wide,) = (job for job in queue() if job_called(job)["CPUs/Task"] == "8")
        ask("scancel", *set(queue()) - {wide})
        with drained("big"):
            ask("scontrol", "update", f"JobId={wide}", "StartTime=now")
            error = line_with("Error", process)
            assert "cannot start the jobs as things stand" in error
            assert f"stay in the queue as {wide}." in error
            assert finish(process).status == 2
            again = slurm(f"{words} wait=false")
    assert f"stale jobs of this command: {wide}." in again.err
    assert sorted(job["CPUs/Task"] for job in jobs_of(again)) == ["1", "4"]


@pytest.mark.parametrize("change", ["partition=short", "timeout_min=30", "setup=[hostname]"])
def test_other_settings_replace_the_queued_jobs(slurm, change):
    (old,) = (job["JobId"] for job in jobs_of(slurm(HELD)))
    assert "in the queue already: 1" in slurm(HELD).err
    slurm(f"{HELD} hydra.launcher.constraint=quantum", status=2)
    assert queue() == [old]  # a mistake has cost it nothing

    ended = slurm(f"{HELD} hydra.launcher.{change}")
    assert f"Replaced the stale jobs of this command: {old}." in ended.err
    assert queue() == [job["JobId"] for job in jobs_of(ended)] != [old]
    assert "gave up" not in slurm("report").out


@pytest.mark.slow
def test_the_wait_ends_when_an_administrator_holds_the_jobs(slurm):
    (job,) = jobs_of(slurm(f"{LATER} wait=false"))
    ask("scontrol", "hold", job["JobId"])
    if job_called(job["JobId"])["Reason"] == "JobHeldUser":
        pytest.skip("only root's hold is an administrator's")
    assert "cannot start the jobs as things stand (JobHeldAdmin)" in slurm(LATER, status=2).err
    assert queue() == [job["JobId"]]


def test_a_job_that_is_lost_is_submitted_again_beside_the_others(slurm):
    lost, kept = jobs_of(slurm(f"{HELD} p=2"))
    ask("scancel", lost["JobId"])
    assert "A job gave up. It was cancelled" in slurm("report").out
    (new,) = jobs_of(slurm(f"{HELD} p=2"))
    assert (new["CPUs/Task"], queue()) == (lost["CPUs/Task"], [kept["JobId"], new["JobId"]])


def test_a_job_that_ends_before_python_starts_is_quoted(slurm):
    ended = slurm(f"{SLURM} \"hydra.launcher.setup=['set -e', no-such-program]\"", status=1)
    assert "no-such-program: command not found" in ended.err


def test_a_refusal_in_mid_submission_names_the_earlier_jobs(slurm):
    error = slurm(f"{HELD} p=2 hydra.launcher.account=thin", status=2).err.splitlines()[-1]
    (earlier,) = queue()
    assert "AssocMaxCpuPerJobLimit" in error
    assert f"Still in the queue: job {earlier}." in error


@pytest.mark.slow
def test_the_rest_go_in_as_room_appears(slurm, tmp_path):
    with started(f"{SLURM} p=2 {EXTRA}.hold=true hydra.launcher.account=few", tmp_path) as process:
        assert "Submitted to testing" in line_with("Submitted", process)
        assert "as room appears: 1." in line_with("AssocMaxSubmitJobLimit", process)
        (first,) = queue()
        ask("scontrol", "release", first)
        wait_until(lambda: set(queue()) - {first})
        ask("scontrol", "release", *queue())
        assert finish(process).status == 0
    assert list(load_results().p) == [1] * 4 + [2] * 4


def test_where_no_room_can_appear_the_refusal_stands(slurm):
    error = slurm(f"{SLURM} hydra.launcher.account=none", status=2).err.splitlines()[-1]
    assert "SLURM refused a job" in error
    assert "AssocMaxSubmitJobLimit" in error
    assert not list(Path("results/jobs").glob("*/*"))


def test_switches_that_are_off_and_a_wckey(slurm):
    words = f"{HELD} hydra.launcher.additional_parameters.requeue=false {EXTRA}.exclusive=false"
    (job,) = jobs_of(slurm(f"{words} hydra.launcher.additional_parameters.hint=null"))
    assert (job["Requeue"], job["OverSubscribe"]) == ("0", "OK")
    assert jobs_of(slurm(f"{HELD} {EXTRA}.wckey=ours"))
    assert "Invalid wckey" in slurm(f"{HELD} {EXTRA}.wckey=theirs", status=2).err
    assert "cannot follow" in slurm(f"{HELD} {EXTRA}.job-name=mine", status=2).err
