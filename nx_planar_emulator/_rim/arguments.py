"""Checks on the arguments that the public functions share."""

import numbers
import os
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from .._runtime.workers import Workers

Node: TypeAlias = Hashable


def check_graph(G: nx.Graph) -> None:
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}.")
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


def node_list(G: nx.Graph, nodes: Any, role: str = "terminal", name: str = "G") -> list[Node]:
    """List a collection of nodes, repeats included, and make sure that all are in ``G``."""
    hint = f" {role}s must be a collection of nodes; for this one alone, pass [{{!r}}]."
    if isinstance(nodes, np.ndarray) and nodes.ndim:
        listed = list(map(tuple, nodes.tolist())) if nodes.ndim == 2 else nodes.tolist()
    elif isinstance(nodes, Iterable) and not isinstance(nodes, np.ndarray):
        listed = list(nodes)
    else:
        raise nx.NodeNotFound(f"{nodes!r} is a single value, but" + hint.format(nodes))
    for node in listed:
        if node not in G:
            message = f"{role.capitalize()} {node!r} is not in {name}."
            if isinstance(nodes, str | bytes) or nodes in G:
                message += " Note that" + hint.format(nodes)
            raise nx.NodeNotFound(message)
    return listed


def make_workers(n_jobs: int | None, progress: bool = False) -> Workers:
    """Follow joblib: -1 means all usable cores, -2 all but one, and so on."""
    if n_jobs is None:
        n_jobs = _configured_jobs()
    if not isinstance(n_jobs, numbers.Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a non-zero integer or None, not {n_jobs!r}.")
    count = int(n_jobs)
    return Workers(count if count > 0 else max(_usable_cores() + 1 + count, 1), progress)


def _configured_jobs() -> Any:
    settings = getattr(nx.config.backends, "planar_emulator", None)  # absent if not installed
    return -1 if settings is None or settings.n_jobs is None else settings.n_jobs


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
