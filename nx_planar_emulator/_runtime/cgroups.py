"""The limits that Linux control groups put on this process, as in a container or a Slurm job.

Control groups form a tree of folders. ``/proc/self/cgroup`` names the folder of this process, and
the limits of all folders above it apply too. Version 2 has one tree, and version 1 has a tree for
each controller. On other systems these files are absent, and there is no limit.
"""

import functools
import math
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")


@functools.cache
def memory_quota() -> float:
    """Return the bytes that the process may use, or infinity. The files are read only once."""
    quotas = [math.inf]
    for folder in _folders("memory"):
        quotas += _positive_numbers(folder / "memory.max")
        quotas += _positive_numbers(folder / "memory.limit_in_bytes")
    return min(quotas)


@functools.cache
def cpu_quota() -> float:
    """Return how many cores the process may keep busy, such as 1.5, or infinity."""
    quotas = [math.inf]
    for folder in _folders("cpu"):
        # A group may use so much processor time in each period. Without a limit, the time is
        # "max" in version 2 and -1 in version 1, so that only the period is found.
        numbers = _positive_numbers(folder / "cpu.max")
        numbers += _positive_numbers(folder / "cpu.cfs_quota_us")
        numbers += _positive_numbers(folder / "cpu.cfs_period_us")
        if len(numbers) == 2:
            time, period = numbers
            quotas.append(time / period)
    return min(quotas)


def _folders(controller: str) -> set[Path]:
    """Return the folders that may hold a limit of this controller. Some may not exist."""
    folders = {MOUNT}
    for line in _text(MEMBERSHIP).splitlines():
        # A line is "0::/path" in version 2, and like "4:cpu,cpuacct:/path" in version 1.
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers == "":
            root = MOUNT
        elif controller in controllers.split(","):
            root = MOUNT / controller  # in version 2, that would be the folder of another group
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        # The root is among these. A container often sees its own group there, whatever the path.
        folders.update(root / ancestor for ancestor in [group, *group.parents])
    return folders


def _positive_numbers(file: Path) -> list[int]:
    return [int(word) for word in _text(file).split() if word.isdecimal() and int(word) > 0]


def _text(file: Path) -> str:
    try:
        return file.read_text("utf-8", errors="surrogateescape")
    except OSError:
        return ""
