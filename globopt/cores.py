"""The physical cores that a process may use, and whether several processes have enough of them."""

import os
import platform
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import psutil

# A job on a cluster that does not confine it can see cores that belong to other jobs.
_LIMITS = ("SLURM_CPUS_ON_NODE", "LOKY_MAX_CPU_COUNT")


class Placement(NamedTuple):
    """Where a process may run."""

    host: str
    cores: frozenset[int]
    """Hyperthreads of one core have one number."""
    node: str
    """The processes of one node share its quota."""
    quota: int
    is_pinned: bool

    @property
    def usable_cores(self) -> int:
        return min(len(self.cores), self.quota)


def placement(root: Path = Path("/")) -> Placement:
    """This process's placement. `root` holds Linux's `proc` and `sys`."""
    every_cpu = range(os.cpu_count() or 1)
    cpus = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(every_cpu)
    limits = [int(text) for name in _LIMITS if (text := os.environ.get(name, "")).isdigit()]
    return Placement(
        host=platform.node(),
        cores=frozenset(_core_of(cpu, root) for cpu in cpus),
        node=os.environ.get("SLURMD_NODENAME", platform.node()),
        quota=max(1, min([len(every_cpu), *limits, *_cgroup_quotas(root)])),
        is_pinned=len(cpus) < len(every_cpu),
    )


@cache
def host_cores() -> int:
    return int(psutil.cpu_count(logical=False) or os.cpu_count() or 1)


def cores_between(placements: Sequence[Placement]) -> int:
    """A core that several of the processes may use counts once."""
    cores: dict[str, set[int]] = defaultdict(set)
    quotas: dict[str, dict[str, int]] = defaultdict(dict)
    for each in placements:
        cores[each.host] |= each.cores
        quotas[each.host][each.node] = each.quota
    return sum(min(len(cores[host]), sum(quotas[host].values())) for host in cores)


def has_a_core_each(placements: Sequence[Placement], threads: Sequence[int]) -> bool:
    """Whether so many threads of each process can all run at once, no two on one core."""
    choices: dict[str, list[frozenset[int]]] = defaultdict(list)
    load = Counter[str]()
    for each, count in zip(placements, threads, strict=True):
        choices[each.host] += [each.cores] * count
        load[each.node] += count
    is_within_quota = all(load[each.node] <= each.quota for each in placements)
    return is_within_quota and all(_can_match(tuple(each)) for each in choices.values() if each)


@cache
def _can_match(choices: tuple[frozenset[int], ...]) -> bool:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    cores = frozenset().union(*choices)
    graph = csr_array([[int(core in allowed) for core in cores] for allowed in choices])
    return bool((maximum_bipartite_matching(graph, perm_type="column") >= 0).all())


@cache
def _core_of(cpu: int, root: Path) -> int:
    siblings = root / f"sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"
    try:
        return int(siblings.read_text().replace("-", ",").partition(",")[0])
    except (OSError, ValueError):  # then neighbours are taken for siblings
        return cpu * host_cores() // (os.cpu_count() or 1)


@cache
def _cgroup_quotas(root: Path) -> list[int]:
    """Rounded down: two workers on the time of one and a half cores are throttled."""
    quotas = []
    for folder in _cgroups(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no quota is "max", or in version 1 negative
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                quotas += [quota // period] * (quota > 0)
    return quotas


def _cgroups(root: Path) -> Iterator[Path]:
    """The cgroups that hold this process. The quota of any one binds it."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own, top = Path(path.lstrip("/")), root / "sys/fs/cgroup"
                yield from (top / ("cpu" * bool(controllers)) / at for at in (own, *own.parents))
