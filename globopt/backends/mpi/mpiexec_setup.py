"""What `mpiexec` is started in: its environment, and a folder for the socket to rank 0."""

import os
import tempfile
from contextlib import suppress

from globopt.backends.mpi.environment import environment_for_children
from globopt.backends.mpi.rank_main import CPUS

_DEFAULTS = {
    # Open MPI would refuse more ranks than cores.
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    # Within a step of a SLURM job, a launcher that calls srun would wait for this step's CPUs.
    "SLURM_OVERLAP": "1",
}
# Each would tie all of a rank's threads to one core: Open MPI 4 and 5, Intel MPI, MPICH, MVAPICH.
_UNPINNED = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "I_MPI_PIN": "0",
    "HYDRA_BINDING": "none",
    "MV2_ENABLE_AFFINITY": "0",
    "SLURM_CPU_BIND": "none",
}
# By these an mpiexec finds a job's other nodes. srun needs none of them.
_OF_THE_ALLOCATION = ("SLURM_JOBID", "SLURM_NODELIST", "SLURM_JOB_NODELIST")
# A socket's whole path has at most 103 bytes on macOS, and 107 on Linux.
_LONGEST_FOLDER = 80


def environment_for_mpiexec(*, stays_here: bool) -> dict[str, str]:
    """Ranks that stay here have the cores of this process, on which their workers were counted."""
    environment = _DEFAULTS | environment_for_children() | _UNPINNED
    if not stays_here:
        return environment
    if hasattr(os, "sched_getaffinity"):
        environment[CPUS] = ",".join(map(str, os.sched_getaffinity(0)))
    return {name: value for name, value in environment.items() if name not in _OF_THE_ALLOCATION}


def folder_for_a_socket() -> tempfile.TemporaryDirectory[str]:
    for parent in (tempfile.gettempdir(), "/tmp", "/var/tmp", "/dev/shm"):
        if len(os.fsencode(parent)) <= _LONGEST_FOLDER:
            with suppress(OSError):
                return tempfile.TemporaryDirectory(dir=parent)
    raise OSError(f"The mpi backend needs a TMPDIR of at most {_LONGEST_FOLDER} characters")
