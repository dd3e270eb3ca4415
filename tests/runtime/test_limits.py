"""The memory and the cores that the system grants."""

import math
import sys

import pytest

from nx_planar_emulator._inputs.threads import make_workers
from nx_planar_emulator._runtime import cgroups
from nx_planar_emulator._runtime.memory import require_memory

from ..support import run_python


@pytest.fixture
def in_cgroup(monkeypatch, tmp_path):
    """Return a function that lays out the files of some control groups."""

    def lay_out(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(cgroups, "MOUNT", tmp_path)
    cgroups.memory_quota.cache_clear()
    cgroups.cpu_quota.cache_clear()
    yield lay_out
    cgroups.memory_quota.cache_clear()
    cgroups.cpu_quota.cache_clear()


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": 10**8}),
        ("0::/slurm/job/task", {"slurm/job/memory.max": 10**8, "slurm/job/task/memory.max": "max"}),
        ("0::/job", {"memory.max": 10**9, "job/memory.max": 10**8, "other/memory.max": 1}),
        ("0::/memory/job", {"memory/memory.max": 10**8}),
        ("5:pids:/\n4:memory:/slurm/job", {"memory/slurm/job/memory.limit_in_bytes": 10**8}),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": 10**8}),
    ],
)
def test_the_tightest_cgroup_limits_memory(in_cgroup, membership, files):
    in_cgroup(membership, files)
    require_memory(10**8, "This", "Ask less.")
    with pytest.raises(MemoryError, match=r"take 0\.2 GB, but there are only 0\.1 GB.* Ask less"):
        require_memory(2 * 10**8, "This", "Ask less.")


@pytest.mark.parametrize(
    ("membership", "files", "threads"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/pod/box", {"pod/cpu.max": "250000 100000", "pod/box/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("1:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": 400, "cpu/a/cpu.cfs_period_us": 100}, 4),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, 16),
    ],
)
def test_the_default_threads_follow_a_cpu_quota(in_cgroup, monkeypatch, membership, files, threads):
    in_cgroup(membership, files)
    monkeypatch.setattr("os.sched_getaffinity", lambda process: range(16), raising=False)
    assert make_workers(-1).count == threads
    assert make_workers(20).count == 20


def test_groups_that_are_named_like_controllers_do_not_limit_us(in_cgroup):
    in_cgroup("0::/job", {"memory/memory.max": 10**8, "cpu/cpu.max": "10000 100000"})
    assert cgroups.memory_quota() == cgroups.cpu_quota() == math.inf


def test_without_cgroups_there_is_no_quota(in_cgroup):
    assert cgroups.memory_quota() == cgroups.cpu_quota() == math.inf


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces ulimit -v")
def test_ulimit_limits_memory():
    code = """
        import resource
        from nx_planar_emulator._runtime.memory import require_memory
        _, hard_limit = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (10**9, hard_limit))
        try:
            require_memory(2e9, "This", "Ask less.")
        except MemoryError as error:
            print(error)
    """
    assert "there are only 1.0 GB" in run_python(code)
