"""Which of a partition's nodes a job can get, from SLURM's records and the job's options."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

ScontrolRecord = Mapping[str, str]
"""A line of `scontrol show`."""

_OUT_OF_SERVICE = {"DOWN", "DRAIN", "FAIL", "FUTURE", "INVALID_REG", "NOT_RESPONDING", "*"}


class JobResources(NamedTuple):
    """What a job takes up."""

    nodes: int
    tasks: int
    cpus_per_task: int


@dataclass(frozen=True)
class Partition:
    """A partition's limits and nodes, as they are for a job with certain options."""

    name: str
    most_minutes: float
    cores: list[int]
    """Of each node that suits the job, largest first, and no more nodes than a job may have."""
    working_cores: list[int]
    """The same of the nodes that are in service. None are, in a partition that is down."""


def partition_for(
    options: Mapping[str, Any], partition: ScontrolRecord, nodes: Sequence[ScontrolRecord]
) -> Partition:
    name = partition["PartitionName"]
    own = [node for node in nodes if name in node.get("Partitions", "").split(",")]
    # If none suits, SLURM has the last word: it refuses the job, and says why.
    suitable = [node for node in own if _suits(node, options)] or own
    starts_jobs = partition["State"] in ("UP", "DRAIN")
    working = [node for node in suitable if starts_jobs and _is_working(node)]

    def cores(chosen: Sequence[ScontrolRecord]) -> list[int]:
        counts = (_cores_for_a_job(node, partition, options) for node in chosen)
        return sorted(counts, reverse=True)[: _limit(partition, "MaxNodes")]

    return Partition(name, minutes(partition["MaxTime"]), cores(suitable), cores(working))


def is_out_of_service(resources: JobResources, partitions: Sequence[Partition]) -> bool:
    """Whether such a job could start only if something that is down came back."""

    def holds(cores: list[int]) -> bool:
        places = [count // resources.cpus_per_task for count in cores[: resources.nodes]]
        return len(places) == resources.nodes and all(places) and sum(places) >= resources.tasks

    would_fit = any(holds(each.cores) for each in partitions)
    return would_fit and not any(holds(each.working_cores) for each in partitions)


def physical_cores(node: ScontrolRecord) -> int:
    return min(int(node["CPUTot"]), int(node["Sockets"]) * int(node["CoresPerSocket"]))


def minutes(time: str) -> float:
    """Of M, M:S, H:M:S, D-H, D-H:M or D-H:M:S. Zero and words mean that there is no limit."""
    if not (parts := re.fullmatch(r"(?:(\d+)-)?(\d+(?::\d+){0,2})", time)):
        return math.inf
    numbers = [int(number) for number in parts[2].split(":")]
    units = (3600, 60, 1) if parts[1] or len(numbers) == 3 else (60, 1)
    seconds = 86_400 * int(parts[1] or 0) + sum(n * u for n, u in zip(numbers, units, strict=False))
    return math.ceil(seconds / 60) or math.inf


def alternatives(constraint: str) -> list[str]:
    """`[a|b]` asks for nodes that are all of one kind or all of the other."""
    if not (choice := re.search(r"\[([^][()&*]+)\]", constraint)):
        return [constraint]
    return [constraint.replace(choice[0], kind) for kind in choice[1].split("|")]


def has_features(constraint: str, features: Collection[str]) -> bool:
    """SLURM reads & and | from left to right. In `[a*2&b*4]` either kind of node will do."""
    constraint = re.sub(r"\[.*\]", lambda counted: re.sub(r"\*\d+&", "|", counted[0]), constraint)
    holds, operator, outer = True, "&", []
    for token in re.findall(r"[^][()&|,]+|.", re.sub(r"\*\d+", "", constraint)):
        if token in "([":
            outer.append((holds, operator))
            holds, operator = True, "&"
        elif token in "&|,":
            operator = token
        else:
            operand = token in features
            if token in ")]" and outer:
                operand, (holds, operator) = holds, outer.pop()
            holds = holds or operand if operator == "|" else holds and operand
    return holds


def _is_working(node: ScontrolRecord) -> bool:
    return _OUT_OF_SERVICE.isdisjoint(re.findall(r"\w+|\*", node["State"]))


def _suits(node: ScontrolRecord, options: Mapping[str, Any]) -> bool:
    """`exclude` and `nodelist` are sets of names here."""
    name, features = node["NodeName"], node.get("AvailableFeatures", "").split(",")
    gres = str(options.get("gres", "")).split(",")
    gres += [f"gpu:{options[k]}" for k in ("gpus_per_node", "gpus_per_task") if k in options]
    return (
        name not in options.get("exclude", ())
        and name in options.get("nodelist", [name])
        and has_features(str(options.get("constraint", "")), features)
        and _megabytes(options.get("mem")) <= int(node["RealMemory"])
        and all(_has_gres(each, node.get("Gres", "")) for each in gres if each)
    )


def _has_gres(wanted: str, offered: str) -> bool:
    """Each is written as `gpu`, `gpu:2` or `gpu:a100:2`."""

    def kind_and_count(text: str) -> tuple[list[str], int]:
        *kind, last = text.split(":")
        return (kind, int(last)) if last.isdigit() else ([*kind, last], 1)

    kind, count = kind_and_count(wanted)
    own = map(kind_and_count, re.sub(r"\(.*?\)", "", offered).split(","))
    return sum(number for name, number in own if name[: len(kind)] == kind) >= count


def _cores_for_a_job(
    node: ScontrolRecord, partition: ScontrolRecord, options: Mapping[str, Any]
) -> int:
    # A site counts either hyperthreads or cores as CPUs, and may keep some for the system.
    cpus = int(node.get("CPUEfctv", node["CPUTot"]))
    cpus = min(cpus, _limit(partition, "MaxCPUsPerNode") or cpus)
    cores = cpus * physical_cores(node) // int(node["CPUTot"])
    if each := _megabytes(options.get("mem_per_cpu")):
        cores = min(cores, int(int(node["RealMemory"]) / each))
    return max(1, cores)


def _limit(partition: ScontrolRecord, key: str) -> int | None:
    return int(partition[key]) if partition.get(key, "").isdigit() else None


def _megabytes(memory: Any) -> float:
    parts = re.fullmatch(r"(\d+)([KMGT]?)B?", str(memory).upper())
    return int(parts[1]) * 1024.0 ** ("KMGT".index(parts[2] or "M") - 1) if parts else 0.0
