"""Reading the numbers that users give to nodes, pairs and edges, by the rule of ``labels.py``."""

import copy
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from networkx.classes.reportviews import NodeDataView

from .._graph.arrays import Array, Floats, Ints, indices, ints, mask_of
from .._solvers.oracle.flows import DenseTrips, SparseTrips, Trips
from .adapter import GraphInput
from .conversion import LARGEST, Lengths, array_lengths, as_array, checked_numbers, is_pandas
from .edges import EdgeList
from .exceptions import WeightError, type_name
from .labels import (
    Items,
    LabelError,
    Reading,
    labels_differ,
    matched,
    one_each,
    positions_of,
    read_axis,
    require_same_labels,
    row_labels,
)
from .node_table import NodeTable
from .nodes import Node, is_table
from .sparse import is_sparse, stored_entries

_TRIPS = "trips must be a table of sources by targets, or have one number for each pair"


def read_amounts(amounts: Any, targets: Any, vertices: Ints, nodes: NodeTable) -> Floats:
    """Return a finite number for each target. ``vertices`` are those of the user's ``targets``."""
    if amounts is None:
        return np.ones(len(vertices))
    ids = indices(len(vertices))

    def require_nodes(labels: Iterable[Any]) -> None:
        for label in labels:
            if label not in nodes.index:
                raise LabelError(
                    f"{label!r} is no node of G, but has an amount. To leave out such nodes, pass "
                    "{v: amounts[v] for v in oracle.nodes if v in amounts}."
                )

    def by_node(labels: Any) -> Reading:
        require_nodes(labels)
        names = nodes.nodes_of(vertices)
        positions = positions_of(labels, names)
        if np.any(positions < 0):
            raise _no_number(names[positions.argmin()], "amounts")
        return Reading(ids, positions)

    if isinstance(amounts, NodeDataView):
        amounts = dict(amounts)
    if isinstance(amounts, Mapping):
        require_nodes(amounts)
        values = _looked_up(amounts, nodes.nodes_of(vertices), "amounts")
    else:
        readers = {"If they are nodes, pass amounts.to_dict().": by_node}
        rows = row_labels(targets)
        is_listed = rows is None and not nodes.means_all(targets)
        items = Items("targets", ids, readers, rows, "targets", is_listed)
        _, values = matched(amounts, "amounts", items, fill=np.nan)

    def bad_amount(index: int, value: Any) -> ValueError:
        target = nodes.nodes_of(vertices)[index]
        return ValueError(f"The amount at target {target!r} is {value!r}, not a finite number.")

    return checked_numbers(values, -LARGEST, LARGEST, bad_amount).astype(np.float64)


def read_node_weights(graph: GraphInput, weights: Any, chosen: Any, argument: str) -> Floats:
    """Return the weight of each vertex: 0 unless it is among the ``chosen`` nodes, by default 1.

    ``argument`` is the name under which the user has passed ``weights``.
    """
    nodes = graph.listed(chosen, "source")
    by_vertex = np.zeros(len(graph.nodes))

    def bad_weight(index: int, value: Any) -> WeightError:
        return WeightError(
            f"Node {nodes[index]!r} has the {argument} {value!r}, but that must be a finite number "
            "of at least 0."
        )

    values = np.ones(len(nodes))
    if weights is not None:
        values = _looked_up(_weights_by_node(graph, weights, argument), nodes, argument)
    by_vertex[graph.vertices(nodes)] = checked_numbers(values, 0, LARGEST, bad_weight)
    return by_vertex


def _weights_by_node(graph: GraphInput, weights: Any, argument: str) -> Mapping[Node, Any]:
    """Turn each form of ``weights`` into a mapping, which may have nodes that the graph lacks."""
    members = list(graph.members)
    if isinstance(weights, NodeDataView):
        return dict(weights)
    if isinstance(weights, Mapping):
        # A Counter would give 0 to every node.
        if weights.keys().isdisjoint(members) and set(map(str, weights)) & set(map(str, members)):
            raise LabelError(f"The keys of {argument} spell nodes of G, but have another type.")
        return weights
    is_vector = hasattr(weights, "__next__") or getattr(weights, "ndim", 0) > 0
    is_name = isinstance(weights, Hashable) and not (is_vector or callable(weights))
    if is_name and graph.node_attributes is not None:
        attributes = graph.node_attributes.items()
        return {node: data[weights] for node, data in attributes if weights in data}
    if isinstance(weights, str):
        raise WeightError(f"G has no node attributes. For {argument}, pass one number per node.")

    def by_node(labels: Any) -> Reading:
        positions = positions_of(labels, members)
        if members and positions.max() < 0:
            raise LabelError("None of them is a node of G.")
        return Reading(np.flatnonzero(positions >= 0), positions[positions >= 0])

    readers = {f"If they are nodes, pass {argument}.to_dict().": by_node}
    items = Items("nodes of G", indices(len(members)), readers)
    ids, values = matched(weights, argument, items, fill=np.nan)
    return dict(zip(map(members.__getitem__, ids.tolist()), values, strict=True))


def _looked_up(by_node: Mapping[Node, Any], nodes: Sequence[Node], argument: str) -> Array:
    if isinstance(by_node, defaultdict):
        by_node = copy.copy(by_node)  # a look-up would add to the user's own
    values = []
    for node in nodes:
        try:
            values.append(by_node[node])
        except KeyError:
            raise _no_number(node, argument) from None
    return np.fromiter(values, object, len(values))


def _no_number(node: Node, argument: str) -> LabelError:
    return LabelError(
        f"Node {node!r} has no number for {argument}. Give 0 to the nodes that should not count. "
        f"If its keys or labels name all others, pass collections.Counter(dict({argument}))."
    )


def read_trips(sources: Any, targets: Any, trips: Any, nodes: NodeTable) -> Trips:
    """Check the user's nodes and trips, and return the trips between vertices."""
    starts = nodes.vertices(sources, "source")
    ends = nodes.vertices(targets, "target")
    shape = len(starts), len(ends)
    if is_pandas(trips, "Series"):
        if trips.index.nlevels == 1:  # labels that are pairs need no list of pairs
            require_same_labels(sources, targets)
        items = _pair_items(sources, targets, starts, ends, nodes)
        pairs, values = matched(trips, "trips", items, fill=0)
        starts, ends = ints(np.divmod(pairs, len(nodes)))
    elif is_sparse(trips) and trips.shape == shape:
        entries = stored_entries(trips)
        starts, ends = starts[entries.row], ends[entries.col]
        values = entries.data
    else:
        if is_sparse(trips) and len(trips.shape) == 1:
            trips = trips.toarray()
        values = trips if is_sparse(trips) else as_array(trips, _TRIPS, fill=0)
        if is_table(trips):
            starts, ends = _table_axes(trips, values, (sources, targets), (starts, ends), nodes)
        elif values.shape == (len(starts),) == (len(ends),):
            require_same_labels(sources, targets)
        elif values.shape != shape:
            raise ValueError(
                f"{_TRIPS}. There are {len(starts):,} sources and {len(ends):,} targets, but trips "
                f"has the shape {values.shape}."
            )

    def bad_trips(index: int, value: Any) -> ValueError:
        row, column = divmod(index, len(ends)) if values.ndim == 2 else (index, index)
        source, target = nodes.nodes_of(ints([starts[row], ends[column]]))
        return ValueError(
            f"The trips from {source!r} to {target!r} are {value!r}, but trips must be a finite "
            "number of at least 0. For a pair without trips, pass 0."
        )

    counts = checked_numbers(values, 0, LARGEST, bad_trips)
    largest = float(counts.max(initial=0))
    if largest * counts.size == math.inf:
        raise ValueError(f"Trips of {largest:.3g} are too many to add up. Scale them down.")
    if counts.ndim == 2:
        return DenseTrips(starts, ends, counts)
    return SparseTrips(starts, ends, counts.astype(np.float64))


def _pair_items(sources: Any, targets: Any, starts: Ints, ends: Ints, nodes: NodeTable) -> Items:
    """Return the pairs for a Series of trips. The id of a pair is ``start * len(nodes) + end``."""

    def by_pair(labels: Any) -> Reading:
        if labels.nlevels == 2:
            first = ints([nodes.index.get(node, -1) for node in labels.get_level_values(0)])
            second = ints([nodes.index.get(node, -1) for node in labels.get_level_values(1)])
            if np.isin(first, starts).all() and np.isin(second, ends).all():
                return Reading(first.astype(np.int64) * len(nodes) + second, np.arange(len(labels)))
        raise LabelError(
            "Label it by (source, target), or by the sources, or as the sources are labelled."
        )

    readers = {"If they are pairs, call flows(*zip(*trips.index), trips.to_numpy()).": by_pair}
    if len(starts) != len(ends) or labels_differ(sources, targets):
        return Items("pairs", indices(0), readers)
    ids = starts.astype(np.int64) * len(nodes) + ends
    for role, vertices in ("sources", starts), ("targets", ends):
        way_out = f"If they are the {role}, pass trips.loc[list({role})].to_numpy()."
        readers[way_out] = partial(one_each, ids, nodes.nodes_of(vertices), role)

    owner = "sources" if is_pandas(sources, "Series") else "targets"
    rows = row_labels(sources if owner == "sources" else targets)
    is_listed = rows is None and not (nodes.means_all(sources) or nodes.means_all(targets))
    return Items("pairs", ids, readers, rows, owner, is_listed)


def _table_axes(
    table: Any, values: Array, sides: tuple[Any, Any], vertices: tuple[Ints, Ints], nodes: NodeTable
) -> tuple[Ints, Ints]:
    """Return the vertex of each row and of each column of a pandas, Polars or Arrow table."""
    starts, ends = vertices
    source_names = nodes.nodes_of(starts)
    target_names = nodes.nodes_of(ends)
    columns = table.column_names if hasattr(type(table), "column_names") else table.columns
    if all(isinstance(name, str) for name in columns):  # as in any table from a file
        target_names = list(map(str, target_names))

    def order(labels: Any, lines: Array, names: list[Any], role: str, side: Any) -> Array:
        items = Items(role, indices(len(names)), readers={}, rows=row_labels(side))
        return read_axis(labels, lines, names, items).argsort()

    try:
        ends = ends[order(columns, values.T, target_names, "targets", sides[1])]
        if is_pandas(table, "DataFrame"):
            starts = starts[order(table.index, values, source_names, "sources", sides[0])]
        elif len(values) != len(starts):
            raise LabelError(f"It has {len(values):,} rows, for {len(starts):,} sources.")
    except LabelError as error:
        raise LabelError(
            f"The labels of trips do not fit. {error} If it has a row for each pair, pass three "
            "of its columns, as in flows(trips['origin'], trips['destination'], trips['count']). "
            "If its rows are the sources and its columns the targets, both in their order, pass "
            "np.asarray(trips). If its labels are those nodes in another order, pass "
            "np.asarray(trips.loc[list(sources), list(targets)])."
        ) from None
    return starts, ends


def read_new_lengths(lengths: Any, edges: EdgeList) -> tuple[Ints, Lengths]:
    """Return the indices of the edges that get a length, each once, and those lengths.

    An edge may be named more than once, such as by (u, v) and (v, u), if its lengths agree.
    """

    def by_edge(labels: Any) -> Reading:
        if not all(isinstance(label, tuple) for label in labels[:1]):
            columns = ["u", "v"] if edges.keys is None else ["u", "v", "key"]
            raise LabelError(
                f"Label it by its edges, as in table.set_index({columns})['length']. Or pass a "
                "column of the pandas table from which a TableGraph was built."
            )
        edges.find(list(labels[-1:]))  # this soon rules out the labels of most tables
        return Reading(edges.find(list(labels)), np.arange(len(labels)))

    if isinstance(lengths, np.ma.MaskedArray) and np.ma.is_masked(lengths):
        raise WeightError("To close masked edges, pass lengths.astype(float).filled(np.inf).")
    if is_sparse(lengths) or is_table(lengths):
        raise TypeError(f"lengths must have one number for each edge, not {type_name(lengths)}.")
    if isinstance(lengths, Mapping):
        named = edges.find(list(lengths))
        values = np.fromiter(lengths.values(), object, len(lengths))
    else:
        readers = {"If they are edges, pass lengths.to_dict().": by_edge}
        items = Items("edges in oracle.edges", indices(len(edges)), readers, edges.row_labels)
        named, values = matched(lengths, "lengths", items._replace(may_skip=True), fill=None)

    def bad_length(index: int, value: Any) -> WeightError:
        return WeightError(
            f"Edge {edges.named(named[index : index + 1])[0]!r} is given the length {value!r}, but "
            "a length must be a number of at least 0 that fits a float. To close an edge, give it "
            "math.inf."
        )

    checked_numbers(values, 0, math.inf, bad_length)
    new = array_lengths(values)
    assert new is not None
    if new.values.min(initial=np.inf) == np.inf:  # closing edges keeps integer distances as ints
        new = Lengths(new.values, is_integral=True)
    length_of = np.empty(len(edges))
    length_of[named] = new.values
    disagrees = length_of[named] != new.values
    if disagrees.any():
        edge = named[disagrees.argmax()]
        raise WeightError(
            f"Several names for {edges.named([edge])[0]!r} are one edge, but they are given the "
            f"lengths {values[named == edge].tolist()}. Give each edge one length."
        )
    changed = ints(np.flatnonzero(mask_of(len(edges), named)))
    return changed, new._replace(values=length_of[changed])
