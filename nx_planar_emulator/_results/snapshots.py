"""The pickled form of a `DistanceOracle`: plain Python values, which every later release can read.

A snapshot is a dict. Arrays are stored as little-endian bytes, so it does not depend on NumPy.

=============== ====================================================================================
key             value
=============== ====================================================================================
``version``     The number of the format.
``nodes``       The node of each vertex, as a list. For a sparse array it is a range.
``order``       int32: the vertices in the order of ``list(G)``. It is absent or None if they rise.
``start``       int32: the arcs out of vertex ``v`` are ``start[v]:start[v + 1]``.
``head``        int32: the vertex that each arc enters. An undirected edge is two arcs.
``length``      float64: the length of each arc, or None if all are 1.
``is_integral`` Whether distances are given as ints.
``precision``   That of the lengths, as in `Traits`. Where it is absent, it is 0.
``keys``        Since version 2: a list with the key of each arc's edge, or None without keys.
``carried``     Since version 2: for each name, a float64 for each arc, and whether they are ints.
``edges``       Since version 3: a dict of the user's edges, in the order of ``list(G.edges)``.
``inner``       Since version 3, int32: an emulator's vertices that are no terminals, or None.
=============== ====================================================================================

The dict of edges has the fields of an `EdgeList`, and in a multigraph those of `ParallelEdges`:

=============== ====================================================================================
key             value
=============== ====================================================================================
``is_directed`` Whether an edge has one direction, or two.
``arc``         int32: the arc from each edge's first node to its second, or ``~vertex`` for a loop.
``keys``        A list with the key of each edge.
``length``      float64: the length of each edge, one direction after the other; NaN if unknown.
``carried``     For each name, a float64 for each edge in each direction, likewise.
``taken``       int32: the edge that each arc takes, or -1 if that is unknown.
``row_labels``  Since version 4, for a table with a pandas index: its labels, as a list or a range.
=============== ====================================================================================
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Adjacency, Ints, indices, mask_of, pair_keys
from .._graph.directions import ONE_WAY
from .._inputs.conversion import Lengths
from .._inputs.edge_table import NO_ARC, arcs_by_direction
from .._inputs.edges import UNKNOWN_EDGE, EdgeList, Edges, ParallelEdges
from .._inputs.labels import plain_labels
from .._inputs.node_table import NodeTable
from .._inputs.nodes import RowNumbers
from .._inputs.stored_arrays import float_bytes, floats_from, int_bytes, ints_from

VERSION = 4


class OracleInput(NamedTuple):
    """All that an oracle is built from."""

    network: Network
    nodes: NodeTable
    edges: Edges | None  # None if it was stored in version 1


def to_snapshot(stored: OracleInput) -> dict[str, Any]:
    """Return the snapshot, in the earliest version that holds all that the oracle has."""
    network, nodes, edges = stored
    is_array = isinstance(nodes.index, RowNumbers)
    snapshot = {
        "version": 1,
        "nodes": range(len(nodes)) if is_array else nodes.names.tolist(),
        "order": None if nodes.order is None else int_bytes(nodes.order),
        "inner": None if nodes.is_inner is None else int_bytes(np.flatnonzero(nodes.is_inner)),
        "start": int_bytes(network.topology.arcs.start),
        "head": int_bytes(network.topology.arcs.head),
        "length": None if network.lengths is None else float_bytes(network.lengths),
        "is_integral": network.traits.is_integral,
        "precision": network.traits.precision,
    }
    if edges is None:
        return snapshot
    snapshot |= {
        "version": 2,
        "keys": None if edges.keys is None else edges.keys.tolist(),
        "carried": {
            name: (float_bytes(carried.values), carried.is_integral)
            for name, carried in edges.carried.items()
        },
    }
    if edges.edge_list is None:
        return snapshot
    version = 3 if edges.edge_list.row_labels is None else 4
    return snapshot | {"version": version, "edges": _plain_edge_list(edges.edge_list)}


def _plain_edge_list(edge_list: EdgeList) -> dict[str, Any]:
    plain: dict[str, Any] = {
        "is_directed": bool(edge_list.is_directed),
        "arc": int_bytes(edge_list.arc),
    }
    if edge_list.row_labels is not None:
        plain["row_labels"] = plain_labels(edge_list.row_labels)
    parallel = edge_list.parallel
    if parallel is None:
        return plain
    return plain | {
        "keys": parallel.keys.tolist(),
        "length": float_bytes(parallel.lengths),
        "carried": {name: float_bytes(each.values) for name, each in parallel.carried.items()},
        "taken": int_bytes(parallel.taken),
    }


def from_snapshot(snapshot: Mapping[str, Any]) -> OracleInput:
    """Read and validate a snapshot. Kernels check no bounds, so a damaged one must not pass."""
    version = snapshot.get("version")
    if version not in range(1, VERSION + 1):
        raise ValueError(
            f"This DistanceOracle was stored in format version {version!r}, but this release reads "
            f"only up to version {VERSION}. Upgrade nx-planar-emulator."
        )
    nodes = _read_nodes(snapshot)
    network = _read_network(snapshot, len(nodes))
    if version == 1:
        return OracleInput(network, nodes, edges=None)
    edges = _read_edges(snapshot, len(network.topology.arcs.head))
    if version != 2:
        edge_list = _read_edge_list(snapshot["edges"], network.topology, edges)
        edges = edges._replace(edge_list=edge_list)
    return OracleInput(network, nodes, edges)


def _read_nodes(snapshot: Mapping[str, Any]) -> NodeTable:
    nodes = snapshot["nodes"]
    order = None if snapshot.get("order") is None else ints_from(snapshot["order"])
    if order is not None and not np.array_equal(np.sort(order), indices(len(nodes))):
        raise _damaged("the order of its nodes does not list each node once")
    is_inner = None
    if snapshot.get("inner") is not None:
        inner = ints_from(snapshot["inner"])
        if np.any((inner < 0) | (inner >= len(nodes))):
            raise _damaged("its inner nodes are not among its nodes")
        is_inner = mask_of(len(nodes), inner)
    if isinstance(nodes, range):
        return NodeTable(nodes, RowNumbers(len(nodes)), order, is_inner)
    return NodeTable(nodes, {node: vertex for vertex, node in enumerate(nodes)}, order, is_inner)


def _read_network(snapshot: Mapping[str, Any], node_count: int) -> Network:
    arcs = Adjacency(ints_from(snapshot["start"]), ints_from(snapshot["head"]))
    if not _is_simple_graph(arcs, node_count):
        raise _damaged("its arcs do not form a graph")
    lengths = None if snapshot["length"] is None else floats_from(snapshot["length"])
    if lengths is not None and not (len(lengths) == len(arcs.head) and np.all(lengths >= 0)):
        raise _damaged("its lengths do not match its arcs")
    precision = snapshot.get("precision", 0.0)
    if not 0 <= precision < 1:
        raise _damaged("the precision of its lengths is no small number")
    # An undirected topology promises that each arc has an opposite, which has not been checked.
    topology = Topology(arcs, is_directed=True)
    return Network(topology, lengths, snapshot["is_integral"], precision=precision)


def _is_simple_graph(arcs: Adjacency, node_count: int) -> bool:
    """Tell whether all indices are in bounds, and no arc is a loop or parallel to another."""
    start, head = arcs
    if len(start) != node_count + 1 or start[0] != 0 or start[-1] != len(head):
        return False
    if np.any(start[1:] < start[:-1]) or np.any((head < 0) | (head >= node_count)):
        return False
    tail = arcs.tails()
    return bool(np.all(tail != head) and np.diff(np.sort(pair_keys(tail, head))).all())


def _read_edges(snapshot: Mapping[str, Any], arc_count: int) -> Edges:
    keys = snapshot["keys"]
    if keys is not None and len(keys) != arc_count:
        raise _damaged("its keys do not match its arcs")
    carried = {}
    for name, (stored_values, is_integral) in snapshot["carried"].items():
        values = floats_from(stored_values)
        if len(values) != arc_count or not np.isfinite(values).all():
            raise _damaged(f"its values of {name!r} do not match its arcs")
        carried[name] = Lengths(values, is_integral)
    return Edges(None if keys is None else np.fromiter(keys, object, arc_count), carried)


def _read_edge_list(stored: Mapping[str, Any], topology: Topology, edges: Edges) -> EdgeList:
    arc = ints_from(stored["arc"])
    arc_count = len(topology.arcs.head)
    if np.any((arc < -topology.arcs.n) | (arc >= arc_count)):
        raise _damaged("its edges do not match its arcs")
    row_labels = stored.get("row_labels")
    if row_labels is not None and len(row_labels) != len(arc):
        raise _damaged("the labels of its rows do not match its edges")
    edge_list = EdgeList(stored["is_directed"], arc, parallel=None, row_labels=row_labels)
    if not edge_list.is_directed and ONE_WAY in topology.reversal.opposite:
        raise _damaged("an undirected edge has only one arc")
    arcs = arcs_by_direction(edge_list, topology)
    edges_per_arc = np.bincount(arcs[arcs != NO_ARC], minlength=arc_count)
    # Each arc has exactly one edge, or in a multigraph at least one.
    if np.any(edges_per_arc != 1 if edges.keys is None else edges_per_arc == 0):
        raise _damaged("its edges do not match its arcs")
    if edges.keys is None:
        return edge_list
    return edge_list._replace(parallel=_read_parallel_edges(stored, arcs, edges))


def _read_parallel_edges(stored: Mapping[str, Any], arcs: Ints, edges: Edges) -> ParallelEdges:
    """Read and validate a multigraph's edges. ``arcs`` is the result of `arcs_by_direction`."""
    assert edges.keys is not None
    edge_count = arcs.shape[1]
    keys = np.fromiter(stored["keys"], object)
    lengths = floats_from(stored["length"])
    if len(keys) != edge_count or len(lengths) != arcs.size or np.any(lengths < 0):
        raise _damaged("its parallel edges do not match its edges")

    carried = {}
    for name, by_arc in edges.carried.items():
        values = floats_from(stored["carried"].get(name, b""))
        if len(values) != arcs.size or not np.isfinite(values).all():
            raise _damaged(f"its values of {name!r} do not match its edges")
        carried[name] = Lengths(values.reshape(arcs.shape), by_arc.is_integral)

    taken = ints_from(stored["taken"])
    if len(taken) != len(edges.keys) or np.any((taken < UNKNOWN_EDGE) | (taken >= edge_count)):
        raise _damaged("an arc takes an edge that is not its own")
    known = np.flatnonzero(taken != UNKNOWN_EDGE)
    if not (arcs[:, taken[known]] == known).any(axis=0).all():
        raise _damaged("an arc takes an edge that is not its own")
    return ParallelEdges(keys, lengths.reshape(arcs.shape), carried, taken)


def _damaged(fault: str) -> ValueError:
    return ValueError(
        f"This stored DistanceOracle is damaged: {fault}. Build the oracle again from its graph."
    )
