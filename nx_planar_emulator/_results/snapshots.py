"""The pickled form of a `DistanceOracle`: plain Python values, which every later release can read.

A snapshot is a dict. Arrays are stored as little-endian bytes, so it does not depend on NumPy.

=============== ====================================================================================
key             value
=============== ====================================================================================
``version``     The number of the format.
``nodes``       The node of each vertex, as a list. For a sparse array it is a range.
``order``       int32: the vertices in the order of ``list(G)``. It is absent or None if they rise.
``inner``       int32: an emulator's vertices that are no terminals. Otherwise it is absent or None.
``start``       int32: the arcs out of vertex ``v`` are ``start[v]:start[v + 1]``.
``head``        int32: the vertex that each arc enters. An undirected edge is two arcs.
``arc``         int32: the arc of each passage, as in `Arcs`.
``length``      float64: the length of each passage, or None if all are 1.
``is_integral`` Whether distances are given as ints.
``precision``   That of the lengths, as in `Traits`.
``keys``        A list with the key of each passage's edge, or None without keys.
``carried``     For each name, a float64 for each passage, and whether they are ints.
``unknown``     int32: the passages that a weight function gave no length of their own.
``edge``        int32: the index of each passage's edge in ``list(G.edges)``, or None if not known.
``row_labels``  For a table with a pandas index, its labels as a list or a range. Otherwise None.
=============== ====================================================================================

`_upgraded` describes the earlier versions.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Adjacency, Array, Ints, indices, mask_of, pair_keys
from .._inputs.conversion import Lengths, float_bytes, floats_from, int_bytes, ints_from
from .._inputs.edge_table import Arcs
from .._inputs.edges import EdgeList, Edges
from .._inputs.labels import plain_labels
from .._inputs.limits import safe_from_overflow
from .._inputs.node_table import NodeTable
from .._inputs.nodes import RowNumbers

VERSION = 5


class OracleInput(NamedTuple):
    """All that an oracle is built from."""

    nodes: NodeTable
    edges: Edges
    edge_list: EdgeList | None  # None if an old pickle lacks it, or if G's keys do not pair up
    has_lost_keys: bool = False  # it was stored in version 1, which dropped a multigraph's keys

    def network(self) -> Network:
        """Return the arcs with their lengths, or raise if a distance would overflow."""
        return safe_from_overflow(self.edges.arcs.network(self.edges.lengths))


def to_snapshot(stored: OracleInput) -> dict[str, Any]:
    nodes, edges, edge_list, has_lost_keys = stored
    graph = edges.arcs.topology.arcs
    lengths = edges.lengths
    is_array = isinstance(nodes.index, RowNumbers)
    return {
        "version": 1 if has_lost_keys else VERSION,
        "nodes": range(len(nodes)) if is_array else nodes.names.tolist(),
        "order": None if nodes.order is None else int_bytes(nodes.order),
        "inner": None if nodes.is_inner is None else int_bytes(np.flatnonzero(nodes.is_inner)),
        "start": int_bytes(graph.start),
        "head": int_bytes(graph.head),
        "arc": int_bytes(edges.arcs.of_passage),
        "length": None if np.all(lengths.values == 1) else float_bytes(lengths.values),
        "is_integral": lengths.is_integral,
        "precision": lengths.precision,
        "keys": None if edges.keys is None else edges.keys.tolist(),
        "carried": {
            name: (float_bytes(carried.values), carried.is_integral)
            for name, carried in edges.carried.items()
        },
        "unknown": b"" if edges.is_unknown is None else int_bytes(np.flatnonzero(edges.is_unknown)),
        "edge": None if edge_list is None else int_bytes(edge_list.of_passage),
        "row_labels": None if edge_list is None else plain_labels(edge_list.row_labels),
    }


def from_snapshot(snapshot: Mapping[str, Any]) -> OracleInput:
    """Read and validate a snapshot. Kernels check no bounds, so a damaged one must not pass."""
    version = snapshot.get("version")
    if version not in range(1, VERSION + 1):
        raise ValueError(
            f"This DistanceOracle was stored in format version {version!r}, but this release reads "
            f"only up to version {VERSION}. Upgrade nx-planar-emulator."
        )
    try:
        nodes = _read_nodes(snapshot)
        topology = _read_topology(snapshot, len(nodes))
        if version != VERSION:
            snapshot = _upgraded(snapshot, topology)
        edges = _read_edges(snapshot, topology)
        edge_list = None
        if snapshot["edge"] is not None:
            edge = _indices_from(snapshot["edge"], 0, len(edges.arcs.of_passage))
            _require(len(edge) == len(edges.arcs.of_passage) and np.bincount(edge) > 0)
            edge_list = EdgeList(edges, edge, nodes, snapshot["row_labels"])
            _require(edge_list.row_labels is None or len(edge_list.row_labels) == len(edge_list))
        return OracleInput(nodes, edges, edge_list, version == 1)
    except (LookupError, ValueError) as error:
        raise ValueError("This stored DistanceOracle is damaged. Build it again.") from error


def _upgraded(old: Mapping[str, Any], topology: Topology) -> dict[str, Any]:
    """Convert an earlier version, which has ``length``, ``keys`` and ``carried`` by arc.

    Version 1 lacks the last two. Version 3 adds ``edges``, a dict that has the ``arc`` of each edge
    in its own direction, and says whether the edges are directed. In a multigraph, that dict also
    has the ``keys`` by edge, and ``length`` and ``carried`` by direction and edge. A length is NaN
    if it is unknown. Version 4 adds ``row_labels`` to that dict.
    """
    arc_count = len(topology.arcs.head)
    new = {"keys": None, "carried": {}, "precision": 0.0, "unknown": b"", **old}
    listed = old.get("edges")
    if listed is None:
        unknown = int_bytes(np.flatnonzero([key is None for key in new["keys"] or []]))
        return new | {"arc": int_bytes(indices(arc_count)), "unknown": unknown, "edge": None}

    arc = ints_from(listed["arc"])
    edge = indices(len(arc))
    directions = 1 if listed["is_directed"] else 2
    if directions == 2:  # each edge's way back follows it, and a self-loop is its own way back
        opposite = np.append(topology.reversal.opposite, 0)[np.maximum(arc, -1)]
        arc = np.column_stack([arc, np.where(arc < 0, arc, opposite)]).ravel()
        edge = edge.repeat(2)
    new |= {"arc": int_bytes(arc), "edge": int_bytes(edge), "row_labels": listed.get("row_labels")}

    def by_passage(by_arc: bytes | None) -> Array:
        """A self-loop gets 1, since its values were not stored, and never count."""
        values = np.ones(arc_count) if by_arc is None else floats_from(by_arc)
        return np.append(values, 1)[np.maximum(arc, -1)]

    def interleaved(by_direction: bytes) -> Array:
        return floats_from(by_direction).reshape(directions, -1).T.ravel()

    lengths = by_passage(old["length"])
    carried = {name: by_passage(values) for name, (values, _) in old["carried"].items()}
    if old["keys"] is not None:
        own_lengths = interleaved(listed["length"])
        is_unknown = np.isnan(own_lengths)
        has_known_rival = np.isin(arc, arc[~is_unknown])
        lengths = np.where(is_unknown, np.where(has_known_rival, np.inf, lengths), own_lengths)
        carried = {name: interleaved(listed["carried"][name]) for name in carried}
        new["keys"] = [key for key in listed["keys"] for _ in range(directions)]
        new["unknown"] = int_bytes(np.flatnonzero(is_unknown))
    new["carried"] = {
        name: (float_bytes(carried[name]), is_integral)
        for name, (_, is_integral) in old["carried"].items()
    }
    return new | {"length": float_bytes(lengths)}


def _read_nodes(snapshot: Mapping[str, Any]) -> NodeTable:
    nodes = snapshot["nodes"]
    order = None if snapshot.get("order") is None else ints_from(snapshot["order"])
    _require(order is None or np.array_equal(np.sort(order), indices(len(nodes))))
    is_inner = None
    if snapshot.get("inner") is not None:
        is_inner = mask_of(len(nodes), _indices_from(snapshot["inner"], 0, len(nodes)))
    if isinstance(nodes, range):
        return NodeTable(nodes, RowNumbers(len(nodes)), order, is_inner)
    return NodeTable(nodes, {node: vertex for vertex, node in enumerate(nodes)}, order, is_inner)


def _read_topology(snapshot: Mapping[str, Any], n: int) -> Topology:
    """Read the arcs, of which none may be a loop or parallel to another."""
    head = _indices_from(snapshot["head"], 0, n)
    start = _indices_from(snapshot["start"], 0, len(head) + 1)
    _require(len(start) == n + 1 and start[0] == 0 and start[-1] == len(head))
    _require(np.diff(start) >= 0)
    graph = Adjacency(start, head)
    _require(graph.tails() != head)
    _require(np.diff(np.sort(pair_keys(graph.tails(), head))) > 0)
    # An undirected topology promises that each arc has an opposite, which has not been checked.
    return Topology(graph, is_directed=True)


def _read_edges(snapshot: Mapping[str, Any], topology: Topology) -> Edges:
    arc_count = len(topology.arcs.head)
    arc = _indices_from(snapshot["arc"], -topology.arcs.n, arc_count)
    _require(mask_of(arc_count, arc[arc >= 0]))  # each arc has a passage

    values = np.ones(len(arc)) if snapshot["length"] is None else floats_from(snapshot["length"])
    _require(len(values) == len(arc) and np.all(values >= 0) and 0 <= snapshot["precision"] < 1)
    lengths = Lengths(values, snapshot["is_integral"], snapshot["precision"])

    carried = {}
    for name, (stored_values, is_integral) in snapshot["carried"].items():
        carried[name] = Lengths(floats_from(stored_values), is_integral)
        _require(len(carried[name].values) == len(arc) and np.isfinite(carried[name].values))

    keys = None if snapshot["keys"] is None else np.fromiter(snapshot["keys"], object)
    _require(keys is None or len(keys) == len(arc))
    unknown = _indices_from(snapshot["unknown"], 0, len(arc))
    is_unknown = mask_of(len(arc), unknown) if len(unknown) else None
    return Edges(Arcs(topology, arc), keys, lengths, carried, is_unknown)


def _indices_from(stored: bytes, start: int, stop: int) -> Ints:
    values = ints_from(stored)
    _require((start <= values) & (values < stop))
    return values


def _require(condition: Any) -> None:
    if not np.all(condition):
        raise ValueError("The stored arrays do not fit together.")
