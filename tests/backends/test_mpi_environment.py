"""Telling a rank from a plain program."""

import os

import pytest

from globopt.backends.mpi.environment import environment_for_children, launched_ranks

STEP = {"SLURM_STEP_NUM_TASKS": "2", "PMI_SIZE": "2"}
# The shell is out of sight, as it is from within a container.
PROMPT = STEP | {"SLURM_PTY_PORT": "1", "SLURM_TASK_PID": "99999999"}


@pytest.mark.parametrize(
    ("variables", "ranks"),
    [
        ({"PMI_SIZE": "1"}, 1),
        (STEP, 2),
        ({"SLURM_STEP_NUM_TASKS": "1", "PMI_SIZE": "1"}, 0),
        ({"SLURM_STEP_NUM_TASKS": "1", "PMI_SIZE": "4"}, 4),
        (PROMPT, 0),
        (PROMPT | {"MPI_LOCALNRANKS": "2"}, 2),  # mpiexec, typed at that prompt
        (PROMPT | {"OMPI_COMM_WORLD_SIZE": "3"}, 3),
        (PROMPT | {"SLURM_TASK_PID": str(os.getpid())}, 2),  # srun, typed there
    ],
)
def test_ranks_are_told_by_their_launcher_and_their_children_are_none(
    monkeypatch, variables, ranks
):
    monkeypatch.setattr(os, "environ", variables)
    assert launched_ranks() == ranks
    monkeypatch.setattr(os, "environ", environment_for_children())
    assert launched_ranks() == 0
