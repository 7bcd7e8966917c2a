"""How this process was started, told without loading MPI, and how it starts others."""

import os
import re
import sys

# What a launcher tells its own ranks. A process that inherited it would take itself for one.
_OF_A_RANK = re.compile(
    r"PMI_(?!FANOUT|TIME)|PMIX_(?!MCA_)|OMPI_COMM_WORLD_|MPI_LOCAL|SLURM_(STEP_NUM_TASKS|PTY_)"
)


def launched_ranks() -> int:
    """How many copies of this program were started together. Zero if it was started plainly."""
    if open_mpi := _number("OMPI_COMM_WORLD_SIZE"):
        return open_mpi
    ranks, tasks = _number("PMI_SIZE"), _number("SLURM_STEP_NUM_TASKS")
    # srun may set PMI_SIZE too. Only MPICH's and Intel's mpiexec set MPI_LOCALNRANKS.
    if ranks and (ranks != tasks or "MPI_LOCALNRANKS" in os.environ):
        return ranks
    # One task of srun is a plain program in an allocation, which may launch its own ranks.
    return tasks if tasks > 1 and not _was_typed_at_a_prompt() and not _is_a_batch_script() else 0


def environment_for_children() -> dict[str, str]:
    """In which another Python finds all that this one does, a user's own files too."""
    inherited = {name: value for name, value in os.environ.items() if not _OF_A_RANK.match(name)}
    return inherited | {"PYTHONPATH": os.pathsep.join(sys.path)}


def _number(name: str) -> int:
    text = os.environ.get(name, "")
    return int(text) if text.isdigit() else 0


def _is_a_batch_script() -> bool:
    """One that was submitted from a step of another job has inherited that step's variables."""
    import psutil

    try:
        daemon = psutil.Process(int(os.environ["SLURM_TASK_PID"])).parent()
        return bool(daemon) and ".batch]" in " ".join(daemon.cmdline())
    except (KeyError, ValueError, psutil.Error):
        return False


def _was_typed_at_a_prompt() -> bool:
    """`srun --pty` gives the keyboard to one task, so the others never run what is typed."""
    if "SLURM_PTY_PORT" not in os.environ:
        return False
    try:
        # A shell with a prompt gives each command a process group. A script does not.
        return hasattr(sys, "ps1") or os.getpgid(int(os.environ["SLURM_TASK_PID"])) != os.getpgrp()
    except (KeyError, ValueError, OSError):
        return True
