"""Limits are read from trees of files laid out as the kernel lays them out."""

import math

import pytest

from ftoracle.support import cgroups, memory, threads


@pytest.fixture
def system(tmp_path):
    def make(memberships, mounts, files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        lines = [
            f"3{i} 1 0:3{i} {root} {tmp_path}/{folder} rw shared:4 - {kind} cgroup rw,{options}"
            for i, (root, folder, kind, options) in enumerate(mounts)
        ]
        (tmp_path / "mountinfo").write_text("\n".join(["1 0 8:1 / / rw - ext4 /dev/a rw", *lines]))
        (tmp_path / "cgroup").write_text("\n".join(memberships))
        return cgroups.memory_left(tmp_path), cgroups.cpu_quota(tmp_path)

    return make


def test_version_2_takes_the_tightest_ancestor(system):
    files = {
        "c g/jobs/memory.max": 1000,
        "c g/jobs/memory.current": 700,
        "c g/jobs/memory.stat": "anon 550\nactive_file 100\ninactive_file 50",
        "c g/jobs/cpu.max": "400000 100000",
        "c g/jobs/7/memory.max": 900,
        "c g/jobs/7/memory.current": 100,
        "c g/jobs/7/cpu.max": "150000 100000",
        "c g/jobs/7/step/memory.max": "max",
        "c g/jobs/7/step/memory.current": 100,
        "c g/jobs/7/step/cpu.max": "max 100000",
        "c g/jobs/8/cpu.max": "1000 100000",
    }
    assert system(["0::/jobs/7/step"], [("/", r"c\040g", "cgroup2", "x")], files) == (450, 1.5)


@pytest.mark.parametrize(("root", "below"), [("/", "/docker/a"), ("/docker/a", "")])
def test_version_1_on_a_host_and_in_a_container(system, root, below):
    files = {
        f"m{below}/memory.limit_in_bytes": 9223372036854771712,
        f"m{below}/memory.usage_in_bytes": 5000,
        f"m{below}/b/memory.limit_in_bytes": 800,
        f"m{below}/b/memory.usage_in_bytes": 300,
        f"m{below}/b/memory.stat": "inactive_file 1\ntotal_inactive_file 20",
        f"c{below}/cpu.cfs_quota_us": 100000,
        f"c{below}/cpu.cfs_period_us": 50000,
        f"c{below}/b/cpu.cfs_quota_us": -1,
        f"c{below}/b/cpu.cfs_period_us": 100000,
    }
    mounts = [(root, "m", "cgroup", "memory"), (root, "c", "cgroup", "cpu,cpuacct")]
    memberships = ["4:memory:/docker/a/b", "2:cpu,cpuacct:/docker/a/b", "1:cpuset:/", "0::/"]
    assert system(memberships, mounts, files) == (520, 2)


def test_no_groups_mean_no_limits(system, tmp_path):
    assert cgroups.memory_left(tmp_path) == cgroups.cpu_quota(tmp_path) == math.inf
    assert system(["nonsense"], [], {}) == (math.inf, math.inf)


def test_the_defaults_obey_the_limits(monkeypatch):
    monkeypatch.setattr(cgroups, "memory_left", lambda: 1000)
    monkeypatch.setattr(cgroups, "cpu_quota", lambda: 0.4)
    monkeypatch.setattr(memory, "_available", memory._available.__wrapped__)
    monkeypatch.setattr(threads, "_quota", threads._quota.__wrapped__)
    assert (memory.Budget(None).limit, threads.thread_count(None)) == (800, 1)
    assert (memory.Budget(5000).limit, threads.thread_count(3)) == (5000, 3)
