"""What SLURM's own commands say of the cluster and of its queue."""

import getpass
import os
import re
import shutil
import subprocess
from typing import NamedTuple

from globopt.errors import InputError, unknown_name
from globopt.runner.cluster import Cluster

_PATIENCE_SECONDS = 120


class SlurmError(InputError):
    """A command of SLURM's is missing, or has failed."""


class Queued(NamedTuple):
    id: str
    state: str
    reason: str


def cluster_of(partition: str | None) -> Cluster:
    """The largest nodes of some partitions, or of the default one."""
    if not shutil.which("sbatch"):
        raise SlurmError(
            "hydra/launcher=slurm needs sbatch: run it on a cluster's login node, with SLURM on "
            "the PATH, or use hydra/launcher=joblib on this machine."
        )
    rows = [line.split() for line in _ask("sinfo", "--Node", "--format=%P %N %c %Z")]
    known = {name.rstrip("*") for name, *_ in rows}
    chosen = partition or os.environ.get("SBATCH_PARTITION")
    names = chosen.split(",") if chosen else [row[0][:-1] for row in rows if row[0].endswith("*")]
    if not names:
        raise SlurmError(f"Set hydra.launcher.partition to one of: {', '.join(sorted(known))}.")
    for name in set(names) - known:
        raise unknown_name("partition", name, known)
    cores = {
        node: int(cpus) // int(threads)
        for name, node, cpus, threads in rows
        if name.rstrip("*") in names
    }
    most = max(1, *cores.values())
    return Cluster(_cluster_name(), sum(count == most for count in cores.values()), most)


def queued(name_prefix: str) -> list[Queued]:
    """This user's jobs that have not ended."""
    lines = _ask("squeue", f"--user={getpass.getuser()}", "--sort=i", "--format=%i|%T|%r|%j")
    rows = [line.split("|", 3) for line in lines]
    return [Queued(*row[:3]) for row in rows if row[-1].startswith(name_prefix)]


def may_share_cores() -> bool:
    """From within a job: whether SLURM could give its cores to another job as well."""
    node, partition = os.environ["SLURMD_NODENAME"], os.environ["SLURM_JOB_PARTITION"]
    where = f"--nodes={node}", f"--partition={partition}"
    try:
        cpus, policy = _ask("sinfo", "--Node", *where, "--format=%c %h")[0].split()
        job = f"--jobs={os.environ['SLURM_JOB_ID']}"
        asked, own_cpus, own_nodes = _ask("squeue", job, "--format=%h %C %D")[0].split()
    except (SlurmError, IndexError, ValueError):
        return True
    if (policy.startswith("FORCE") and policy != "FORCE:1") or asked == "YES":
        return True
    # A node may be set up with more CPUs than it has.
    has_the_node = int(own_cpus) >= int(cpus) * int(own_nodes)
    return int(cpus) > (os.cpu_count() or 1) and not has_the_node


def _cluster_name() -> str:
    if chosen := os.environ.get("GLOBOPT_MACHINE"):
        return chosen
    config = "\n".join(_run("scontrol", "show", "config"))
    return name[1] if (name := re.search(r"(?m)^ClusterName\s*= (\S+)", config)) else "cluster"


def _ask(command: str, *options: str) -> list[str]:
    return _run(command, "--noheader", *options)


def _run(*command: str) -> list[str]:
    # A user's own defaults for these commands could hide jobs or nodes.
    own = ("SQUEUE_", "SINFO_")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(own)}
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, env=environment, timeout=_PATIENCE_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SlurmError(f"SLURM's {command[0]} did not answer: {error}") from error
    if done.returncode:
        last = done.stderr.strip().rpartition("\n")[2]
        raise SlurmError(f"SLURM's {command[0]} failed, so check that the cluster is up: {last}")
    return done.stdout.splitlines()
