"""A real SLURM of one node, private to a test run and on loopback only."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

from tests.support.commands import wait_until

NODE_CPUS = 8
_PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
_CONFIG = """
ClusterName=testing
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=pmi2
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
KillWait=1
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs={cpus} Sockets=1 CoresPerSocket={cpus} ThreadsPerCore=1
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE PriorityTier=1
PartitionName=urgent Nodes=ALL MaxTime=INFINITE PriorityTier=2
"""


def missing_programs():
    names = ("munged", "slurmctld", "slurmd", "sbatch")
    return [name for name in names if not shutil.which(name, path=_PATH)]


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


@contextmanager
def running_slurm():
    """Yields its daemons, and sets SLURM_CONF meanwhile."""
    with ExitStack() as stack:
        # Short, since it holds sockets.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        for name in ("state", "spool"):
            (folder / name).mkdir()
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        host, user = socket.gethostname().partition(".")[0], getpass.getuser()
        fields = {"host": host, "user": user, "ports": _free_ports(2), "cpus": NODE_CPUS}
        (folder / "slurm.conf").write_text(_CONFIG.format(folder=folder, **fields))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        stack.callback(os.environ.pop, "SLURM_CONF")

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "log", "seed")]
        munge = ["munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files]
        daemons = [stack.enter_context(_daemon(munge))]
        wait_until((folder / "munge.socket").exists)
        daemons += [stack.enter_context(_daemon([name, "-D"])) for name in ("slurmctld", "slurmd")]
        wait_until(lambda: ask("sinfo", "--noheader", "--partition=main", "--format=%t") == "idle")
        stack.callback(empty_the_queue)
        yield daemons


def empty_the_queue():
    ask("scancel", f"--user={getpass.getuser()}")
    wait_until(lambda: not ask("squeue", "--noheader"))


def _free_ports(count):
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


@contextmanager
def _daemon(command):
    program, quiet = shutil.which(command[0], path=_PATH), subprocess.DEVNULL
    process = psutil.Popen([program, *command[1:]], stdin=quiet, stdout=quiet, stderr=quiet)
    try:
        yield process
    finally:
        for each in [*process.children(recursive=True), process]:
            each.kill()
        process.wait()
