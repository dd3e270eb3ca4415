"""Reading the number of threads, from the argument ``n_jobs`` or from NetworkX's settings."""

import math
import numbers
import os

import networkx as nx

from .._runtime.cgroups import cpu_quota
from .._runtime.workers import Workers

#: A larger ``n_jobs`` is cut down to this.
MOST_THREADS = 1024


def make_workers(n_jobs: int | None, progress: bool = False) -> Workers:
    """Return the threads of one call. As in joblib, -1 means all usable cores, -2 all but one."""
    if n_jobs is None:
        settings = getattr(nx.config.backends, "planar_emulator", None)  # absent if not installed
        configured = getattr(settings, "n_jobs", None)  # a user may have replaced the settings
        n_jobs = -1 if configured is None else configured
    if not isinstance(n_jobs, numbers.Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a non-zero integer or None, not {n_jobs!r}.")
    count = min(int(n_jobs), MOST_THREADS)
    if count < 0:
        count = max(_usable_cores() + 1 + count, 1)
    return Workers(count, progress)


def _usable_cores() -> int:
    """Count the cores that this process may run on, as far as its container lets it use them."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else (os.cpu_count() or 1)
    return math.ceil(min(cores, cpu_quota()))
