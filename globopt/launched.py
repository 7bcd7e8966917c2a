"""How this process was started, told without loading MPI, and how it starts others."""

import os
import sys

# Set by MPICH's and Intel's mpiexec, by Open MPI's, and by srun.
_MPIEXEC_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_SRUN_SIZE = "SLURM_STEP_NUM_TASKS"


def launched_ranks() -> int:
    """How many copies of this program were started together. Zero if it was started plainly."""
    for name in (*_MPIEXEC_SIZES, _SRUN_SIZE):
        size = os.environ.get(name, "")
        # One task of srun is a plain program in an allocation, which may launch its own ranks.
        if size.isdigit() and (name != _SRUN_SIZE or int(size) > 1):
            return int(size)
    return 0


def environment_for_children() -> dict[str, str]:
    """In which another Python finds all that this one does, a user's own files too."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
