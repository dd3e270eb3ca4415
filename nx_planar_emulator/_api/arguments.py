"""Checks on the arguments that the public functions share."""

import numbers
import os
from typing import Any

import networkx as nx

from .._convert.exceptions import type_name
from .._runtime.workers import Workers

MOST_THREADS = 1024


def check_graph(G: nx.Graph) -> None:
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type_name(G)}.")
    if G.is_directed():
        raise nx.NetworkXNotImplemented("G is directed; pass G.to_undirected().")


def check_method(method: str, choices: tuple[str, ...]) -> None:
    if not isinstance(method, str) or method not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"Unknown method {method!r}; choose from {listed}.")


def checked_count(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}.")
    return int(value)


def make_workers(n_jobs: int | None, progress: bool = False) -> Workers:
    """Follow joblib: -1 means all usable cores, -2 all but one, and so on."""
    if n_jobs is None:
        n_jobs = _configured_jobs()
    if not isinstance(n_jobs, numbers.Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a non-zero integer or None, not {n_jobs!r}.")
    count = min(int(n_jobs), MOST_THREADS)
    return Workers(count if count > 0 else max(_usable_cores() + 1 + count, 1), progress)


def _configured_jobs() -> Any:
    settings = getattr(nx.config.backends, "planar_emulator", None)  # absent if not installed
    return -1 if settings is None or settings.n_jobs is None else settings.n_jobs


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
