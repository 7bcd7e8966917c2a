import os

import pytest

from tests.support.slurm import empty_the_queue, missing_programs, running_slurm


@pytest.fixture(scope="module")
def daemons():
    if missing := missing_programs():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"SLURM is not installed: {missing}")
    with running_slurm() as daemons:
        yield daemons


@pytest.fixture
def slurm(daemons, globopt_command, monkeypatch):
    # Across nodes, MPICH's default of UCX starts only by chance: see docs/clusters.md.
    for name, value in [
        ("MPIR_CVAR_CH4_NETMOD", "ofi"),
        ("FI_PROVIDER", "tcp"),
        ("FI_TCP_IFACE", "lo"),
    ]:
        monkeypatch.setenv(name, value)
    yield globopt_command
    empty_the_queue()
