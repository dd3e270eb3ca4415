"""Distances as dictionaries, from the blocks of a matrix or from NetworkX's own searches.

Those searches serve a small graph, because they need no kernel to be loaded.
The lengths come from the same table as for the compiled methods, with the same errors, and the
distances get the same types. Only the last digits of floats may differ.
"""

from collections.abc import Iterable
from functools import partial
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Adjacency, Array, Ints, indices
from .._inputs.adapter import GraphInput
from .._inputs.limits import LARGEST_DISTANCE, require_exact
from .._inputs.nodes import Node
from .._runtime.memory import require_memory
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.matrix.streaming import connected_batches, connected_pairs, each_block
from .entries import EntryFormat
from .filling import fill_matrix

Distances = dict[Node, dict[Node, Any]]
#: The least that Python needs for an entry of a dict of distances.
BYTES_PER_ENTRY = 36


def require_memory_for_dicts(graph: Adjacency, terminals: Ints) -> None:
    """Make sure that a dict entry for each connected pair of terminals fits in memory."""
    pairs = connected_pairs(graph, terminals)
    way_out = "Pass fewer terminals, or call terminal_distance_matrix, which can write to out=."
    require_memory(pairs * BYTES_PER_ENTRY, f"The dictionaries for {pairs:,} pairs", way_out)


def as_dicts(
    graph: Adjacency, terminals: Ints, names: list[Node], matrix: DistanceMatrix, workers: Workers
) -> Distances:
    """Return the matrix of the terminals as a dict of dicts, without the unreachable pairs.

    ``names`` are the terminals' nodes. ``graph`` is the network without its directions. No path
    joins two of its components, so the pairs between those need not be computed.
    """
    rows: list[dict[Node, Any]] = [{} for _ in names]
    is_integral = matrix.traits.is_integral

    def store(batch: Ints, group: Ints, columns: slice, block: Array) -> None:
        column_names = [names[terminal] for terminal in batch[columns].tolist()]
        for row, distances in zip(batch[group].tolist(), block, strict=True):
            reached: Iterable[Node] = column_names
            longest = distances.max()
            if longest == matrix.far:
                is_reached = distances != matrix.far
                reached = compress(column_names, is_reached.tolist())
                distances = distances[is_reached]
                longest = distances.max(initial=0)
            if is_integral:
                require_exact(longest)
            values = distances.astype(np.int64 if is_integral else np.float64).tolist()
            rows[row].update(zip(reached, values, strict=True))

    for batch in connected_batches(graph, terminals):
        if matrix.traits.needs_mirroring:  # both directions of a pair must be known at once
            table = np.empty((len(batch), len(batch)))
            fill_matrix(table, matrix, batch, batch, EntryFormat(table.dtype, None), workers)
            store(batch, indices(len(batch)), slice(None), table)
        else:
            each_block(matrix, batch, batch, partial(store, batch), workers)
    return dict(zip(names, rows, strict=True))


def interpreted_distances(graph: GraphInput, nodes: list[Node]) -> Distances:
    """Return the distances among distinct nodes."""
    lengths = graph.lengths()
    # The longest passages come first, so that a lighter parallel one replaces them.
    order = np.argsort(-lengths.values)
    order = order[lengths.values[order] < np.inf]
    ends = zip(graph.table.tail[order].tolist(), graph.table.head[order].tolist(), strict=True)
    length_of = dict(zip(ends, lengths.values[order].tolist(), strict=True))
    is_symmetric = all(length_of.get((v, u)) == length for (u, v), length in length_of.items())
    is_suspect = not (is_symmetric or graph.is_directed)
    if is_suspect or len(graph.nodes) * max(length_of.values(), default=0) > LARGEST_DISTANCE:
        graph.network()  # this loads kernels, to refuse one-way edges and distances that overflow

    simple = nx.empty_graph(len(graph.nodes), nx.DiGraph, backend="networkx")
    simple.add_edges_from((u, v, {"weight": length}) for (u, v), length in length_of.items())
    search = nx.single_source_dijkstra_path_length
    if graph.weight is None:
        search = nx.single_source_shortest_path_length
    terminals = graph.vertices(nodes).tolist()
    reached = {source: search(simple, source, backend="networkx") for source in terminals}

    distances: Distances = {}
    number_type = int if lengths.is_integral else float
    for source, found in reached.items():
        row = {target: found[target] for target in terminals if target in found}
        if lengths.is_integral:
            require_exact(max(row.values()))
        if is_symmetric:  # only rounding can make the way back differ, and the shorter sum counts
            row = {target: min(there, reached[target][source]) for target, there in row.items()}
        distances[graph.nodes[source]] = {graph.nodes[v]: number_type(d) for v, d in row.items()}
    return distances
