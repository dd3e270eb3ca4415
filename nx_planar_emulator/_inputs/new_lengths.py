"""Reading the argument of `DistanceOracle.reweighted`."""

from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints, indices, ints, mask_of
from .conversion import Lengths, as_lengths, fits_floats, why_no_length
from .edge_table import EdgeTable
from .exceptions import WeightError, type_name, warn
from .node_table import NodeTable
from .number_arrays import as_array, has_default_labels, is_pandas
from .sparse import is_sparse
from .tables.row_labels import RowLabels

_EXPECTED = (
    "reweighted takes one length for each edge in oracle.edges, or a mapping from edges to lengths"
)


def read_new_lengths(lengths: Any, edges: EdgeTable, nodes: NodeTable) -> tuple[Ints, Lengths]:
    """Return the indices of the edges that get a length, each once, and those lengths."""
    is_series = is_pandas(lengths, "Series")
    if is_series and edges.row_labels is not None:
        return _read_by_row(lengths, edges.row_labels, edges, nodes)
    if is_series:
        # A Series with the labels 0, 1, 2, ... and one value for each edge is read as an array.
        if not (len(lengths) == len(edges) and has_default_labels(lengths)):
            labels = lengths.index.tolist()
            _require_form(labels, edges, _how_to_label(edges))
            return _read_by_edge(labels, lengths.to_numpy(), edges, nodes)
    elif isinstance(lengths, Mapping):
        _require_form(lengths, edges)
        values = np.fromiter(lengths.values(), object, len(lengths))
        return _read_by_edge(list(lengths), values, edges, nodes)
    elif is_sparse(lengths) or is_pandas(lengths, "DataFrame"):
        raise TypeError(f"{_EXPECTED}, not {type_name(lengths)}.")

    if isinstance(lengths, np.ma.MaskedArray) and np.ma.is_masked(lengths):
        raise WeightError(
            "Some of the lengths are masked. To close those edges, pass "
            "lengths.astype(float).filled(np.inf)."
        )
    values = as_array(lengths, _EXPECTED)
    if values.shape != (len(edges),):
        raise ValueError(
            f"{_EXPECTED}. There are {len(edges):,} edges, but the lengths have the shape "
            f"{values.shape}."
        )
    changed = indices(len(edges))
    checked = _checked_lengths(values, changed, edges)
    # The order of equal lengths does not matter.
    if is_series and np.any(checked.values != checked.values[:1]):
        warn(
            "lengths is a Series with default labels, so it is read in the order of oracle.edges. "
            "That need not be the order of the table from which the graph was built."
            + _how_to_label(edges)
        )
    return changed, checked


def _read_by_row(
    series: Any, row_labels: RowLabels, edges: EdgeTable, nodes: NodeTable
) -> tuple[Ints, Lengths]:
    """Read a Series for the oracle of a `TableGraph`. It is labelled as the table, or by edges."""
    changed = row_labels.positions_of(series)
    if changed is not None:
        return changed, _checked_lengths(series.to_numpy(), changed, edges)
    advice = (
        " A Series is matched to the rows by the table's index. Pass a column of the table itself. "
        "Or, if its values are in the order of the rows, pass lengths.to_numpy()."
    )
    if series.index.nlevels != 3 or row_labels.could_be_edges():
        raise ValueError("The labels of lengths do not tell which rows it belongs to." + advice)
    return _read_by_edge(series.index.tolist(), series.to_numpy(), edges, nodes)


def _how_to_label(edges: EdgeTable) -> str:
    """Return advice for a Series that is not labelled by edges, with a space before it."""
    columns = ["u", "v"] if edges.keys is None else ["u", "v", "key"]
    return (
        f" Label the Series by its edges, as in table.set_index({columns})['length']. Or, if its "
        "values are in the order of oracle.edges, pass lengths.to_numpy()."
    )


def _read_by_edge(
    names: list[Any], values: Array, edges: EdgeTable, nodes: NodeTable
) -> tuple[Ints, Lengths]:
    """Read lengths that are labelled by their edges.

    An edge may be named more than once, such as by (u, v) and (v, u), if its lengths agree.
    """
    named = _find_edges(names, edges, nodes)
    lengths = _checked_lengths(values, named, edges)
    changed, first, occurrence = np.unique(named, return_index=True, return_inverse=True)
    kept = lengths.values[first]
    disagrees = kept[occurrence] != lengths.values
    if disagrees.any():
        index = disagrees.argmax()
        earlier = first[occurrence[index]]
        raise WeightError(
            f"{names[earlier]!r} and {names[index]!r} are one edge, but they are given the lengths "
            f"{values[earlier]} and {values[index]}. Give each edge one length."
        )
    return changed, Lengths(kept, lengths.is_integral)


def _find_edges(names: list[Any], edges: EdgeTable, nodes: NodeTable) -> Ints:
    """Return the index of each named edge. Only the edges at the named nodes go into a dict."""
    wanted = [(nodes.index.get(u), nodes.index.get(v), *key) for u, v, *key in names]

    first_ends = [edge[0] for edge in wanted if edge[0] is not None]
    is_first_end = mask_of(len(nodes), ints(first_ends))
    tail, head = edges.ends()
    directions = [(tail, head)] if edges.is_directed else [(tail, head), (head, tail)]
    index_of: dict[tuple[Any, ...], int] = {}
    for first, second in directions:
        nearby = np.flatnonzero(is_first_end[first])
        parts = [first[nearby].tolist(), second[nearby].tolist()]
        if edges.keys is not None:
            parts.append(edges.keys[nearby].tolist())
        index_of.update(zip(zip(*parts, strict=True), nearby.tolist(), strict=True))

    found = list(map(index_of.get, wanted))
    if None in found:
        raise nx.NetworkXError(
            f"Edge {names[found.index(None)]!r} is not in oracle.edges. Only edges that the graph "
            "had can be given a length; for a new edge, build a new oracle."
        )
    return ints(found)


def _require_form(names: Iterable[Any], edges: EdgeTable, advice: str = "") -> None:
    """Refuse a name that cannot be an edge. The error ends with ``advice``."""
    size = 2 if edges.keys is None else 3
    form = "(u, v)" if edges.keys is None else "(u, v, key)"
    for name in names:
        if not isinstance(name, tuple) or len(name) != size:
            raise nx.NetworkXError(
                f"{name!r} is given a length, but the edges of this oracle have the form {form}."
                + advice
            )


def _checked_lengths(values: Array, of_edges: Ints, edges: EdgeTable) -> Lengths:
    """Convert the values, or raise the error that names the first edge with a bad one."""
    if fits_floats(values):
        floats = values.astype(np.float64)
        # Only finite lengths count, so closing edges with inf keeps integer distances as ints.
        is_integral = values.dtype.kind != "f" or floats.min(initial=np.inf) == np.inf
        lengths: Lengths | None = Lengths(floats, bool(is_integral))
    else:
        lengths = as_lengths(list(values))
    if lengths is not None and lengths.values.min(initial=0) >= 0:  # NaN fails this too
        return lengths

    for edge, value in zip(of_edges.tolist(), values, strict=True):
        if why_no_length(value, "length") is not None:
            shown = value.item() if values.dtype.kind in "biufU" else value
            raise WeightError(
                f"Edge {edges.named([edge])[0]!r} is given the length {shown!r}, but a length must "
                "be a number of at least 0 that fits a float. To close an edge, give it math.inf."
            )
    raise AssertionError("the lengths were refused as a whole, but each of them is valid")
