"""What SLURM's own commands say of the cluster and of its queue."""

import getpass
import os
import re
import shutil
import subprocess
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from globopt.cores import host_cores
from globopt.errors import InputError, unknown_name
from globopt.launchers.slurm.nodes import (
    Partition,
    ScontrolRecord,
    alternatives,
    partition_for,
    physical_cores,
)
from globopt.runner.cluster import Cluster

_TIMEOUT_SECONDS = 120


class SlurmError(InputError):
    """A command of SLURM's is missing, or has failed."""


class QueuedJob(NamedTuple):
    id: str
    state: str
    reason: str
    partition: str = ""
    name: str = ""


def cluster_of(partition: str | None, options: Mapping[str, Any] | None = None) -> Cluster:
    """The largest nodes that a job with these options of sbatch can get."""
    if not shutil.which("sbatch"):
        raise SlurmError(
            "hydra/launcher=slurm needs sbatch: run it on a cluster's login node, with SLURM on "
            "the PATH, or use hydra/launcher=joblib on this machine."
        )
    partitions = partitions_for({**(options or {}), "partition": partition})
    # A job lies in one partition. While all is down, stored results can still be reported.
    choices = [each.working_cores for each in partitions if each.working_cores]
    choices = choices or [each.cores or [1] for each in partitions]
    most, nodes = max((cores[0], cores.count(cores[0])) for cores in choices)
    return Cluster(_cluster_name(), nodes, most)


def partitions_for(options: Mapping[str, Any]) -> list[Partition]:
    """The partitions that the options name, or the default one."""
    known = {record["PartitionName"]: record for record in _show("partition")}
    chosen = options.get("partition") or os.environ.get("SBATCH_PARTITION")
    default = [name for name, record in known.items() if record["Default"] == "YES"]
    if not (names := str(chosen).split(",") if chosen else default):
        raise SlurmError(f"Set hydra.launcher.partition to one of: {', '.join(sorted(known))}.")
    for name in set(names) - set(known):
        raise unknown_name("partition", name, known)
    hosts = {key: _hosts(options[key]) for key in ("exclude", "nodelist") if options.get(key)}
    if "nodelist" not in hosts and (reservation := options.get("reservation")):
        reserved = {record["ReservationName"]: record["Nodes"] for record in _show("reservation")}
        if own := reserved.get(str(reservation)):
            hosts["nodelist"] = _hosts(own)
    nodes = _show("node")
    return [
        partition_for({**options, **hosts, "constraint": constraint}, known[name], nodes)
        for name in names
        for constraint in alternatives(str(options.get("constraint", "")))
    ]


def queued(name_prefix: str) -> list[QueuedJob]:
    """This user's jobs that have not ended."""
    lines = _ask("squeue", f"--user={getpass.getuser()}", "--sort=i", "--format=%i|%T|%r|%P|%j")
    rows = [line.split("|", 4) for line in lines]
    return [QueuedJob(*row) for row in rows if len(row) == 5 and row[-1].startswith(name_prefix)]


def cancel(ids: Collection[str]) -> None:
    if ids:
        _run("scancel", "--quiet", *ids)


def requeue(job_id: str) -> None:
    _run("scontrol", "requeue", job_id)


def is_being_preempted(job_id: str) -> bool:
    """Whether it is in the time of grace that a partition may allow."""
    job = _show("job", job_id)[0]
    return job["JobState"] == "RUNNING" and job.get("PreemptTime", "None") != "None"


def may_share_cores(*, if_unknown: bool = True) -> bool:
    """From within a job: whether SLURM could give its cores to another job as well."""
    try:
        node = _show("node", os.environ["SLURMD_NODENAME"])[0]
        policy = _show("partition", os.environ["SLURM_JOB_PARTITION"])[0]["OverSubscribe"]
        job = _show("job", os.environ["SLURM_JOB_ID"])[0]
        has_the_node = int(job["NumCPUs"]) >= int(node["CPUTot"]) * int(job["NumNodes"])
    except (SlurmError, LookupError, ValueError):
        return if_unknown
    if (policy.startswith("FORCE") and policy != "FORCE:1") or job.get("OverSubscribe") == "YES":
        return True
    # A node may be set up with more cores than it has, as by passing hyperthreads off as cores.
    return physical_cores(node) > host_cores() and not has_the_node


def _cluster_name() -> str:
    if chosen := os.environ.get("GLOBOPT_MACHINE"):
        return chosen
    config = "\n".join(_run("scontrol", "show", "config"))
    return name[1] if (name := re.search(r"(?m)^ClusterName\s*= (\S+)", config)) else "cluster"


def _hosts(names: Any) -> set[str]:
    """`node[1-3]` written out. With a slash it is a file of such names."""
    if "/" in str(names):
        names = ",".join(_run("scontrol", "show", "hostlist", str(names)))
    return set(_run("scontrol", "show", "hostnames", str(names)))


def _show(*what: str) -> list[ScontrolRecord]:
    lines = _run("scontrol", "--all", "--oneliner", "show", *what)
    # Reversed, so that a key in a comment at the end replaces no real one.
    records = (dict(reversed(re.findall(r"(?<!\S)(\w+)=(\S*)", line))) for line in lines)
    return [record for record in records if record]


def _ask(command: str, *options: str) -> list[str]:
    return _run(command, "--all", "--noheader", *options)


def _run(*command: str) -> list[str]:
    # A user's own defaults for these commands could hide jobs or nodes, or ask questions.
    own = ("SQUEUE_", "SCONTROL_", "SCANCEL_")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(own)}
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            errors="replace",
            env=environment,
            timeout=_TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SlurmError(f"SLURM's {command[0]} did not answer: {error}") from error
    if done.returncode:
        last = done.stderr.strip().rpartition("\n")[2]
        raise SlurmError(f"SLURM's {command[0]} failed, so check that the cluster is up: {last}")
    return done.stdout.splitlines()
