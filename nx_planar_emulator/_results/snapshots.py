"""A network, its nodes and its edges as plain Python values, which every later release can read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Adjacency, Floats, ints, pair_keys
from .._inputs.edges import Edges
from .._inputs.nodes import Node
from .._inputs.weights import Lengths

VERSION = 2


def to_snapshot(network: Network, nodes: Sequence[Node], edges: Edges | None) -> dict[str, Any]:
    """The arcs out of node ``v`` are ``start[v]:start[v + 1]``; an edge is two of them.

    Version 1 lacks "keys" and "carried". An oracle that was read from it is stored in it again.
    """
    (start, head), lengths = network.topology.arcs, network.lengths
    snapshot = {
        "version": 1,
        "nodes": nodes,
        "start": start.astype("<i4").tobytes(),
        "head": head.astype("<i4").tobytes(),
        "length": None if lengths is None else lengths.astype("<f8").tobytes(),
        "is_integral": network.traits.is_integral,
    }
    if edges is None:
        return snapshot
    return snapshot | {
        "version": VERSION,
        "keys": None if edges.keys is None else edges.keys.tolist(),
        "carried": {
            name: (values.astype("<f8").tobytes(), is_integral)
            for name, (values, is_integral) in edges.carried.items()
        },
    }


def from_snapshot(snapshot: Mapping[str, Any]) -> tuple[Network, Sequence[Node], Edges | None]:
    if (version := snapshot.get("version")) not in range(1, VERSION + 1):
        raise ValueError(
            f"This DistanceOracle was stored in format version {version!r}, but this release reads "
            f"only up to version {VERSION}. Upgrade nx-planar-emulator."
        )
    nodes, lengths = snapshot["nodes"], snapshot["length"]
    start, head = (ints(np.frombuffer(snapshot[key], "<i4").copy()) for key in ("start", "head"))
    lengths = None if lengths is None else _floats(lengths)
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
    edges = None if version == 1 else _edges(snapshot, len(head))
    topology = Topology(Adjacency(start, head), is_directed=True)
    return Network(topology, lengths, snapshot["is_integral"]), nodes, edges


def _floats(stored: bytes) -> Floats:
    return np.frombuffer(stored, "<f8").astype(np.float64)


def _edges(snapshot: Mapping[str, Any], arcs: int) -> Edges:
    keys, stored = snapshot["keys"], snapshot["carried"]
    carried = {name: Lengths(_floats(values), kind) for name, (values, kind) in stored.items()}
    if (keys is not None and len(keys) != arcs) or not all(
        len(values) == arcs and np.isfinite(values).all() for values, _ in carried.values()
    ):
        raise ValueError("This stored DistanceOracle is damaged: its edges do not match its arcs.")
    return Edges(None if keys is None else np.fromiter(keys, object, arcs), carried)


def _is_simple(arcs: Adjacency) -> bool:
    tail = arcs.tails()
    return bool(np.all(tail != arcs.head) and np.diff(np.sort(pair_keys(tail, arcs.head))).all())
