"""Reading the arguments of `DistanceOracle.flows`.

Trips come as a table of sources by targets, or as one number for each pair. A pandas object also
has labels. A DataFrame is matched to the nodes by its labels, and so is a Series that is labelled
by (source, target). Any other Series is read by position, unless its labels may mean another order.

Here ``sources`` and ``targets`` are the user's nodes, and ``starts`` and ``ends`` their vertices.
"""

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints, indices, mask_of
from .._solvers.oracle.trip_tables import DenseTrips, SparseTrips, Trips
from .conversion import as_lengths, fits_floats
from .node_table import NodeTable
from .number_arrays import as_array, has_default_labels, is_pandas
from .sparse import is_sparse

_EXPECTED = "trips must be a table of sources by targets, or have one number for each pair"
#: So many columns of a DataFrame are searched for one that lists the sources.
_NODE_COLUMNS = 20
_BY_COLUMNS = (
    " If trips has a row for each pair, pass three of its columns, as in "
    "flows(trips['origin'], trips['destination'], trips['count'])."
)


def read_trips(sources: Any, targets: Any, trips: Any, nodes: NodeTable) -> Trips:
    """Check the user's nodes and trips, and return the trips between vertices."""
    starts = nodes.vertices(sources, "source")
    ends = nodes.vertices(targets, "target")
    if is_pandas(trips, "DataFrame"):
        advice = _advice_for_frame(trips, starts, ends, nodes)
        starts = _matching_labels(trips.index, starts, "source", nodes, advice)
        ends = _matching_labels(trips.columns, ends, "target", nodes, advice)
    elif is_pandas(trips, "Series") and not _shares_labels(trips, sources, targets):
        advice = _advice_for_series(trips, starts, ends)
        # Two levels mean (source, target), unless the nodes themselves are such tuples.
        if trips.index.nlevels == 2 and not _is_labelled_by_nodes(trips, starts, ends, nodes):
            starts = _labels_among(trips.index.get_level_values(0), starts, "source", nodes, advice)
            ends = _labels_among(trips.index.get_level_values(1), ends, "target", nodes, advice)
        else:
            nodes_are_labelled = is_pandas(sources, "Series") or is_pandas(targets, "Series")
            if not _positions_agree(trips, starts, ends, nodes_are_labelled, nodes):
                raise ValueError(
                    "trips is a Series whose labels do not match the pairs. Label it as the "
                    "sources and the targets are labelled, or by the sources in their order, or by "
                    f"(source, target).{advice}"
                )

    if is_sparse(trips):
        if len(trips.shape) == 2:
            return _sparse_table(starts, ends, trips, nodes)
        trips = trips.toarray()
    values = as_array(trips, _EXPECTED, fill=0)
    if values.shape == (len(starts), len(ends)):
        return _dense_table(starts, ends, values, nodes)
    if values.shape == (len(starts),) == (len(ends),):
        return _listed_pairs(starts, ends, values, nodes)
    raise _wrong_shape(values.shape, starts, ends)


def _dense_table(starts: Ints, ends: Ints, table: Array, nodes: NodeTable) -> DenseTrips:
    def pair_at(entry: int) -> Ints:
        row, column = divmod(entry, len(ends))
        return np.append(starts[row], ends[column])

    return DenseTrips(starts, ends, _checked_numbers(table, pair_at, nodes))


def _sparse_table(starts: Ints, ends: Ints, table: Any, nodes: NodeTable) -> SparseTrips:
    if table.shape != (len(starts), len(ends)):
        raise _wrong_shape(table.shape, starts, ends)
    if hasattr(table, "check_format"):
        table = table.copy()
        table.check_format(full_check=True)  # SciPy's own routines trust the indices
    entries = table.tocoo()
    return _listed_pairs(starts[entries.row], ends[entries.col], entries.data, nodes)


def _listed_pairs(starts: Ints, ends: Ints, values: Array, nodes: NodeTable) -> SparseTrips:
    trips = _checked_numbers(values, lambda pair: np.append(starts[pair], ends[pair]), nodes)
    return SparseTrips(starts, ends, trips.astype(np.float64))


def _wrong_shape(shape: tuple[int, ...], starts: Ints, ends: Ints) -> ValueError:
    return ValueError(
        f"{_EXPECTED}. There are {len(starts):,} sources and {len(ends):,} targets, but trips has "
        f"the shape {shape}."
    )


def _checked_numbers(values: Array, pair_at: Callable[[int], Ints], nodes: NodeTable) -> Array:
    """Return the values with a real dtype, or raise the error that names the first bad pair.

    ``pair_at`` gives the two vertices for an index into the flattened values.
    """
    numbers: Array | None = values
    if not fits_floats(values):
        converted = as_lengths(list(values.flat))
        numbers = None if converted is None else converted.values.reshape(values.shape)
    if numbers is None:
        bad_entry = next(i for i, value in enumerate(values.flat) if as_lengths([value]) is None)
    else:
        largest = float(numbers.max(initial=0))
        if numbers.min(initial=0) >= 0 and largest < math.inf:  # NaN fails this too
            if largest * numbers.size == math.inf:
                raise ValueError(f"Trips of {largest:.3g} are too many to add up. Scale them down.")
            return numbers
        bad_entry = int(np.argmin((numbers >= 0) & (numbers < np.inf)))

    source, target = nodes.nodes_of(pair_at(bad_entry))
    value = values.flat[bad_entry]
    shown = value.item() if values.dtype.kind in "biufU" else value
    raise ValueError(
        f"The trips from {source!r} to {target!r} are {shown!r}, but trips must be a finite number "
        "of at least 0. For a pair without trips, pass 0."
    )


def _advice_for_frame(trips: Any, starts: Ints, ends: Ints, nodes: NodeTable) -> str:
    """Return the ways out for a DataFrame whose labels do not match, with a space before them."""
    if trips.shape != (len(starts), len(ends)):
        return _BY_COLUMNS
    # A table with a row for each pair can have that shape by chance. Its first columns tell.
    sources = nodes.nodes_of(starts)
    for _, column in trips.iloc[:, :_NODE_COLUMNS].items():
        if not column.hasnans and column.tolist() == sources:
            return _BY_COLUMNS
    return _BY_COLUMNS + (
        " If its rows are the sources and its columns the targets, both in their order, pass "
        "trips.to_numpy()."
    )


def _advice_for_series(trips: Any, starts: Ints, ends: Ints) -> str:
    """Return the way out for a Series whose labels do not match, with a space before it."""
    if not len(trips) == len(starts) == len(ends):
        return ""
    return " If its values are in the order of the pairs, pass trips.to_numpy()."


def _matching_labels(labels: Any, vertices: Ints, role: str, nodes: NodeTable, advice: str) -> Ints:
    """Return the vertices that label a DataFrame's axis. They must be ``vertices`` in any order."""
    labelled = _labels_among(labels, vertices, role, nodes, advice)
    if not np.array_equal(np.sort(labelled), np.sort(vertices)):
        counts = [np.bincount(side, minlength=len(nodes)) for side in (vertices, labelled)]
        vertex = int(np.argmax(counts[0] != counts[1]))
        raise ValueError(
            f"trips is matched by its labels, but {nodes.nodes_of(np.array([vertex]))[0]!r} occurs "
            f"{counts[0][vertex]} times among the {role}s, and {counts[1][vertex]} times among "
            f"their labels.{advice}"
        )
    return labelled


def _labels_among(labels: Any, vertices: Ints, role: str, nodes: NodeTable, advice: str) -> Ints:
    """Return the vertex of each label, which must be one of ``vertices``."""
    try:
        labelled = nodes.vertices(labels.tolist(), "label")
    except nx.NodeNotFound as error:
        message = f"trips is matched by its labels, which must be the {role}s. {error}"
        raise nx.NodeNotFound(f"{message}{advice}") from None
    strangers = labelled[~mask_of(len(nodes), vertices)[labelled]]
    if len(strangers):
        raise ValueError(
            f"trips is matched by its labels, but the label {nodes.nodes_of(strangers[:1])[0]!r} "
            f"is not among the {role}s.{advice}"
        )
    return labelled


def _shares_labels(trips: Any, sources: Any, targets: Any) -> bool:
    """Tell whether the nodes come in Series with the index of ``trips``, as from one DataFrame.

    It is enough if only the sources are a Series, or only the targets.
    """
    labelled = [side for side in (sources, targets) if is_pandas(side, "Series")]
    return bool(labelled) and all(side.index.equals(trips.index) for side in labelled)


def _is_labelled_by_nodes(trips: Any, starts: Ints, ends: Ints, nodes: NodeTable) -> bool:
    """Tell whether the labels of a Series are the sources in their order, or the targets."""
    labelled = list(map(nodes.index.get, trips.index.tolist()))
    return labelled in (starts.tolist(), ends.tolist())


def _positions_agree(
    trips: Any, starts: Ints, ends: Ints, nodes_are_labelled: bool, nodes: NodeTable
) -> bool:
    """Tell whether the labels of a Series can mean no other order than that of the pairs."""
    if _is_labelled_by_nodes(trips, starts, ends, nodes):
        return True
    if nodes_are_labelled or not has_default_labels(trips):
        return False
    # The labels 0, 1, 2 are mere positions, unless they are also the nodes, shuffled.
    as_nodes = sorted(nodes.index.get(label, -1) for label in indices(len(trips)).tolist())
    return as_nodes not in (sorted(starts.tolist()), sorted(ends.tolist()))
