"""What a plan needs to know of the cluster that will run it."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Cluster:
    name: str
    """It stands for the machine in every run, whichever node that gets."""
    nodes: int
    node_cores: int


class Allocation(NamedTuple):
    """What a job asks for."""

    tasks: int
    cpus_per_task: int
