"""Counting cores, on a simulated host with hyperthreads."""

import os
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.backends.mpi.executor import ranks_for, threads_of_ranks
from globopt.cores import Placement, cores_between, has_a_core_each, placement
from globopt.topology import Topology

EVERY_CPU = range(16)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{text}\n")


@pytest.fixture
def usable_cores(tmp_path, monkeypatch):
    """Of a host with eight cores, whose CPUs n and n + 8 are siblings."""
    for cpu in EVERY_CPU:
        topology = tmp_path / f"sys/devices/system/cpu/cpu{cpu}/topology"
        write(topology / "thread_siblings_list", f"{cpu % 8},{cpu % 8 + 8}")
    write(tmp_path / "proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/old/job\n0::/slice/job")
    monkeypatch.setattr(os, "cpu_count", lambda: len(EVERY_CPU))

    def count(mask, files):
        monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(mask), raising=False)
        for name, text in files.items():
            write(tmp_path / "sys/fs/cgroup" / name, text)
        return placement(tmp_path).usable_cores

    return count


@pytest.mark.parametrize(
    ("mask", "files", "cores"),
    [
        (EVERY_CPU, {"cpu.max": "max 100000"}, 8),
        ([0, 8], {}, 1),
        ([0, 1], {}, 2),
        ([0, 1, 2, 8, 9], {}, 3),
        (EVERY_CPU, {"cpu.max": "1200000 100000"}, 8),
        (EVERY_CPU, {"cpu.max": "250000 100000"}, 2),
        (EVERY_CPU, {"cpu.max": "50000 100000"}, 1),
        ([0, 1, 8, 9], {"cpu.max": "300000 100000"}, 2),
        (EVERY_CPU, {"slice/cpu.max": "3000 1000", "slice/job/cpu.max": "5000 1000"}, 3),
        (EVERY_CPU, {"cpu/old/cpu.cfs_quota_us": 400, "cpu/old/cpu.cfs_period_us": 100}, 4),
        (EVERY_CPU, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, 8),
    ],
)
def test_physical_cores_within_the_mask_and_the_quota(usable_cores, mask, files, cores):
    assert usable_cores(mask, files) == cores


def rank(cores, host="a", quota=8):
    return Placement(host, frozenset(cores), host, quota, is_pinned=True)


def test_ranks_count_a_core_once_and_share_a_quota():
    assert cores_between([rank({0, 1}), rank({1}), rank({1}, host="b")]) == 3
    throttled = [rank({core}, quota=2) for core in range(3)]
    assert (cores_between(throttled), has_a_core_each(throttled, [1, 1, 1])) == (2, False)


@given(st.lists(st.tuples(st.sets(st.integers(0, 4), min_size=1), st.integers(0, 2)), max_size=4))
def test_a_core_each_against_trying_every_assignment(ranks):
    masks = [mask for mask, threads in ranks for _ in range(threads)]
    is_possible = any(
        all(core in mask for core, mask in zip(cores, masks, strict=True))
        for cores in permutations(range(5), len(masks))
    )
    placements, threads = [rank(mask) for mask, _ in ranks], [count for _, count in ranks]
    assert has_a_core_each(placements, threads) == is_possible


@given(st.lists(st.integers(1, 4), max_size=3), st.integers(1, 4), st.booleans())
def test_the_ranks_of_any_shape_have_a_thread_for_each_trial(branches, batch, is_flat):
    topology = Topology(tuple(branches), batch, is_flat and bool(branches))
    threads = threads_of_ranks(topology, topology.width)
    assert (len(threads), sum(threads)) == (ranks_for(topology, topology.width), topology.width)
