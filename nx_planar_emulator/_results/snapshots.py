"""A network and its nodes as plain Python values, which every later release can read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Adjacency, ints, pair_keys
from .._inputs.nodes import Node

VERSION = 1


def to_snapshot(network: Network, nodes: Sequence[Node]) -> dict[str, Any]:
    """The arcs out of node ``v`` are ``start[v]:start[v + 1]``; an edge is two of them."""
    (start, head), lengths = network.topology.arcs, network.lengths
    return {
        "version": VERSION,
        "nodes": nodes,
        "start": start.astype("<i4").tobytes(),
        "head": head.astype("<i4").tobytes(),
        "length": None if lengths is None else lengths.astype("<f8").tobytes(),
        "is_integral": network.traits.is_integral,
    }


def from_snapshot(snapshot: Mapping[str, Any]) -> tuple[Network, Sequence[Node]]:
    if (version := snapshot.get("version")) != VERSION:
        raise ValueError(
            f"This DistanceOracle was stored in format version {version!r}, but this release reads "
            f"only up to version {VERSION}. Upgrade nx-planar-emulator."
        )
    nodes, lengths = snapshot["nodes"], snapshot["length"]
    start, head = (ints(np.frombuffer(snapshot[key], "<i4").copy()) for key in ("start", "head"))
    lengths = None if lengths is None else np.frombuffer(lengths, "<f8").astype(np.float64)
    # Kernels check no bounds.
    if not (
        len(start) == len(nodes) + 1
        and (start[0], start[-1]) == (0, len(head))
        and np.all(start[1:] >= start[:-1])
        and np.all((head >= 0) & (head < len(nodes)))
        and (lengths is None or (len(lengths) == len(head) and np.all(lengths >= 0)))
        and _is_simple(Adjacency(start, head))
    ):
        raise ValueError("This stored DistanceOracle is damaged: its arcs do not form a graph.")
    topology = Topology(Adjacency(start, head), is_directed=True)
    return Network(topology, lengths, snapshot["is_integral"]), nodes


def _is_simple(arcs: Adjacency) -> bool:
    tail = arcs.tails()
    return bool(np.all(tail != arcs.head) and np.diff(np.sort(pair_keys(tail, arcs.head))).all())
