"""A `TableGraph` as a map, and a new one with points attached.

A table has no coordinates for its nodes, so those come from the ends of its lines. The pieces of a
row take its place, and keep its number. The connectors follow the last row.
"""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, indices, ints, joined, pair_keys
from ..._runtime.extras import optional_module
from ..conversion import Lengths, is_pandas
from ..edges import Edge
from ..nodes import Node
from ..places.records import why_not_summable
from ..places.street_map import Cuts, NewEdges, StreetMap
from .columns import Column
from .rows import NO_ROW, Rows
from .table_graph import table_graph_of


class TableMap(StreetMap):
    def __init__(self, rows: Rows) -> None:
        if rows.geometry is None:
            raise ValueError("G has no geometry. Build a TableGraph from a GeoDataFrame of lines.")
        self._rows = rows
        self._geometry = rows.geometry
        self.nodes = rows.nodes
        self.tail = rows.tail
        self.head = rows.head
        self.is_two_way = rows.is_two_way
        self.is_connector = np.isin(rows.number, [NO_ROW, *rows.geometry.connectors])
        self.crs = rows.geometry.crs
        self.split_before = rows.geometry.split
        shapely = optional_module("shapely", "geo")
        lines = rows.geometry.lines.copy()
        is_binary = ~shapely.is_valid_input(lines)
        lines[is_binary] = shapely.from_wkb(lines[is_binary])
        self.curves = self._as_curves(lines)
        self.node_xy = self._node_coordinates()

    def named(self, edges: Ints) -> list[Edge]:
        return self._rows.named(edges)

    def earlier_names(self) -> Iterator[tuple[int, Edge]]:
        number = self._rows.number
        first = np.flatnonzero(np.diff(number, prepend=NO_ROW - 1))
        for start, stop in pairwise([*first.tolist(), len(number)]):
            if stop - start > 1 and number[start] != NO_ROW:
                name = self.nodes[self.tail[start]], self.nodes[self.head[stop - 1]], number[start]
                yield from ((piece, name) for piece in range(start, stop))

    def listed(self, edges: Any) -> Bools:
        """Also take some rows of the user's own table, or a mask of that table."""
        labels = self._geometry.labels
        if not is_pandas(labels, "Index"):
            labels = optional_module("pandas", "geo").Index(labels)
        is_mask = getattr(getattr(edges, "dtype", None), "kind", None) == "b"
        is_mask |= isinstance(edges, list) and set(map(type, edges)) in ({bool}, {np.bool_})
        if is_mask and not (is_pandas(edges, "Series") and not edges.index.equals(labels)):
            is_picked = np.asarray(edges, np.bool_)
            if is_picked.shape != (len(labels),):
                raise ValueError(f"edges must have one entry for each of the {len(labels):,} rows.")
        elif is_mask or is_pandas(edges, "DataFrame"):
            picked = edges[edges].index if is_mask else edges.index
            if not (labels.is_unique and picked.isin(labels).all()):
                raise ValueError("The labels of edges do not tell its rows. Pass a boolean array.")
            is_picked = labels.isin(picked)
        else:
            return super().listed(edges)
        return is_picked[self._rows.number] & (self._rows.number != NO_ROW)

    def numbers(self, name: Hashable, is_required: bool) -> Floats:
        column = self._rows.numbers(name, "split") if is_required else self._rows.columns.get(name)
        return column.values if isinstance(column, Lengths) else np.full(len(self.tail), np.nan)

    def changed(self, nodes: list[Node], cuts: Cuts, pieces: NewEdges, connectors: NewEdges) -> Any:
        rows = self._rows
        piece_count = np.bincount(pieces.edge, minlength=len(rows.tail))
        old_row = indices(len(rows.tail)).repeat(np.maximum(piece_count, 1))
        is_piece = piece_count[old_row] > 0

        def by_new_row(by_row: Array, by_piece: Any, by_connector: Any) -> Array:
            values = by_row[old_row]
            values[is_piece] = by_piece
            return np.append(values, np.full(len(connectors.edge), by_connector, values.dtype))

        def new_column(name: Hashable, column: Column) -> Column:
            if isinstance(column, str) or len(pieces.edge) + len(connectors.edge) == 0:
                return column
            if any(len(new.edge) and name not in new.values for new in (pieces, connectors)):
                return why_not_summable(name)
            shares = pieces.values.get(name, 0)
            values = by_new_row(column.values, shares, connectors.values.get(name, 0))
            return Lengths(values, False, column.precision)

        lines = by_new_row(self.curves, pieces.lines, connectors.lines)
        new_rows = rows._replace(
            is_two_way=by_new_row(rows.is_two_way, rows.is_two_way[pieces.edge], True),
            nodes=nodes,
            tail=by_new_row(rows.tail, pieces.tail, connectors.tail),
            head=by_new_row(rows.head, pieces.head, connectors.head),
            number=by_new_row(rows.number, rows.number[pieces.edge], NO_ROW),
            labels=None,  # a length for a whole row must not go to each of its pieces
            columns={name: new_column(name, column) for name, column in rows.columns.items()},
            geometry=self._geometry._replace(lines=lines, split=tuple(pieces.values)),
        )
        return table_graph_of(new_rows)

    def _node_coordinates(self) -> Floats:
        shapely = optional_module("shapely", "geo")
        sizes = shapely.get_num_coordinates(self.curves)
        drawn = np.flatnonzero(sizes)
        last = sizes[drawn].cumsum() - 1
        corners = shapely.get_coordinates(self.curves).view(np.complex128)[:, 0]
        # Each of these has a row for each line, and a column for each of its two ends.
        ends = corners[np.column_stack([last + 1 - sizes[drawn], last])]
        vertices = np.column_stack([self.tail[drawn], self.head[drawn]])
        is_turned = _runs_backward(vertices, ends)
        ends[is_turned] = ends[is_turned, ::-1]
        # A ring may begin at any of its corners, so the other lines have the last word.
        order = (vertices[:, 0] != vertices[:, 1]).argsort(kind="stable")
        place = np.full(len(self.nodes), np.nan, np.complex128)
        place[vertices[order]] = ends[order]

        is_missing = np.isnan(place[joined([self.tail, self.head])])
        if is_missing.any():
            (edge,) = self.named(ints([is_missing.argmax() % len(self.tail)]))
            raise ValueError(f"No row shows where edge {edge!r} ends. Give it a LineString.")
        # A preserver may keep a terminal that no row names. Any place on the map will do for it.
        place[np.isnan(place)] = ends[0, 0] if len(ends) else 0
        return np.column_stack([place.real, place.imag])


def _runs_backward(vertices: Ints, ends: Array) -> Bools:
    """Tell which lines begin at their row's target, as they may in an undirected table.

    A node lies at an end of each of its lines. So a line takes the direction that leaves smaller
    gaps to the other lines of its two nodes. The lines to a node's lowest and highest neighbour
    stand for all of them. The gaps are multiplied, so that ends which meet exactly count most.
    """
    node = vertices.ravel()
    pair = pair_keys(node, vertices[:, ::-1].ravel())
    count = np.bincount(node)
    last = count.cumsum() - 1
    others = pair.argsort()[np.column_stack([last + 1 - count, last])[node]]
    # For each end of each line, and each of those two: the gaps if it runs forward and backward.
    forward, backward = (
        abs(ends[others // 2] - places.reshape(-1, 1, 1)).min(axis=2) + np.finfo(float).tiny
        for places in (ends, ends[:, ::-1])
    )
    gain = np.log(forward) - np.log(backward)
    gain[pair[others] == pair[:, np.newaxis]] = 0  # a parallel line fits both directions
    return gain.reshape(-1, 4).sum(axis=1) > 0
