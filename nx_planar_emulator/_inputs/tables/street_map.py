"""A `TableGraph` as a map, and a new one with points attached.

A table has no coordinates for its nodes, so those come from the ends of its lines. The pieces of a
row take its place, and keep its number. The connectors follow the last row.
"""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, indices, ints, joined
from ..._runtime.extras import optional_module
from ..conversion import Lengths
from ..edges import Edge
from ..nodes import Node
from ..number_arrays import is_pandas
from ..places.lines import as_curves
from ..places.street_map import Changes, StreetMap
from .columns import Column
from .rows import NO_ROW, Rows
from .table_graph import TableGraph, table_graph_of


class TableMap(StreetMap):
    needs_all_lines = True
    how_to_set_crs = "TableGraph(table.set_crs('EPSG:4326'), ...)"

    def __init__(self, rows: Rows) -> None:
        if rows.geometry is None:
            raise ValueError(
                "G is a TableGraph without geometry. Build it from a GeoDataFrame with a line for "
                "each row. With coordinates by node in a dict xy, that is gpd.GeoDataFrame(table, "
                "geometry=[shapely.LineString([xy[u], xy[v]]) for u, v in zip(table['source'], "
                "table['target'])], crs=crs)."
            )
        self._rows = rows
        self._geometry = rows.geometry
        self.nodes = rows.nodes
        self.tail = rows.tail
        self.head = rows.head
        self.is_two_way = rows.is_two_way
        self.is_connector = rows.number == NO_ROW
        self.crs = rows.geometry.crs
        self.split_before = rows.geometry.split
        self.curves = as_curves(rows.geometry.lines(), self.named)
        self.node_xy = self._node_coordinates()

    def named(self, edges: Ints) -> list[Edge]:
        return self._rows.named(edges)

    def earlier_names(self) -> Iterator[tuple[int, Edge]]:
        number = self._rows.number
        first = np.flatnonzero(np.diff(number, prepend=NO_ROW) != 0)
        stops = np.append(first[1:], len(number))
        is_cut = (stops - first > 1) & (number[first] != NO_ROW)
        for start, stop in zip(first[is_cut].tolist(), stops[is_cut].tolist(), strict=True):
            name = self.nodes[self.tail[start]], self.nodes[self.head[stop - 1]], number[start]
            for piece in range(start, stop):
                yield piece, tuple(map(str, name))

    def rows_of(self, edges: Any) -> Bools | None:
        """Take some rows of the user's own table, or a mask of that table."""
        labels = self._geometry.labels()
        is_mask = getattr(getattr(edges, "dtype", None), "kind", None) == "b"
        is_mask |= isinstance(edges, list) and set(map(type, edges)) in ({bool}, {np.bool_})
        if is_mask and not (is_pandas(edges, "Series") and not edges.index.equals(labels)):
            is_picked = np.asarray(edges, np.bool_)
            if is_picked.shape != (len(labels),):
                raise ValueError(f"edges must have one entry for each of the {len(labels):,} rows.")
        elif is_mask or is_pandas(edges, "DataFrame"):
            picked = edges[edges].index if is_mask else edges.index
            if not (labels.is_unique and picked.isin(labels).all()):
                raise ValueError(
                    "The labels of edges do not tell which rows of the table they are. Pass a "
                    "boolean array with an entry for each row."
                )
            is_picked = labels.isin(picked)
        else:
            return None
        return is_picked[self._rows.number] & ~self.is_connector

    def numbers(self, name: Hashable, is_required: bool) -> Floats:
        column = self._rows.numbers(name, "split") if is_required else self._rows.columns.get(name)
        return column.values if isinstance(column, Lengths) else np.full(len(self.tail), np.nan)

    def copy(self) -> TableGraph:
        return table_graph_of(self._rows)

    def with_changes(self, changes: Changes, nodes: list[Node]) -> TableGraph:
        shapely = optional_module("shapely", "geo")
        rows = self._rows
        pieces = changes.pieces
        connectors = changes.connectors
        piece_count = np.bincount(pieces.edge, minlength=len(rows.tail))
        old_row = indices(len(rows.tail)).repeat(np.maximum(piece_count, 1))
        is_piece = piece_count[old_row] > 0

        def by_new_row(by_row: Array, by_piece: Any, by_connector: Any) -> Array:
            values = by_row[old_row]
            if by_piece is not None:
                values[is_piece] = by_piece
            added = np.broadcast_to(by_connector, len(connectors.point))
            return np.concatenate([values, added.astype(values.dtype)])

        def new_column(name: Hashable, column: Column) -> Column:
            if isinstance(column, str):
                return column
            if len(pieces.edge) and name not in pieces.values:
                return (
                    "was copied to each piece of a row by attach_points, so its sums would be "
                    f"wrong. Attach the points with split=[{name!r}]."
                )
            if len(connectors.point) and name not in connectors.values:
                return "has no value for the connectors of attach_points. Name it in connectors."
            values = by_new_row(
                column.values, pieces.values.get(name), connectors.values.get(name, 0)
            )
            is_same = len(values) == len(column.values)
            return Lengths(values, column.is_integral and is_same, column.precision)

        columns = {name: new_column(name, column) for name, column in rows.columns.items()}
        xy = np.concatenate([self.node_xy, changes.new_xy])
        links = shapely.linestrings(xy[np.column_stack([connectors.point, connectors.place])])
        split = dict.fromkeys([*self.split_before, *pieces.values])
        geometry = self._geometry._replace(
            stored=by_new_row(self.curves, pieces.lines, links), split=tuple(split)
        )
        new_rows = Rows(
            rows.is_directed,
            is_two_way=by_new_row(rows.is_two_way, None, True),
            nodes=nodes,
            tail=by_new_row(rows.tail, pieces.tail, connectors.point),
            head=by_new_row(rows.head, pieces.head, connectors.place),
            number=by_new_row(rows.number, None, NO_ROW),
            labels=None,  # a length for a whole row must not go to each of its pieces
            columns=columns,
            geometry=geometry,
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
        place = np.full(len(self.nodes), np.nan, np.complex128)
        place[vertices] = ends
        if not np.array_equal(place[vertices], ends):
            is_turned = _runs_backward(vertices, ends)
            ends[is_turned] = ends[is_turned, ::-1]
            # A ring may begin at any of its corners, so the other lines have the last word.
            order = (vertices[:, 0] != vertices[:, 1]).argsort(kind="stable")
            place[vertices[order]] = ends[order]

        is_missing = np.isnan(place[joined([self.tail, self.head])])
        if is_missing.any():
            (edge,) = self.named(ints([is_missing.argmax() % len(self.tail)]))
            raise ValueError(
                f"Edge {edge!r} has no geometry, and no other row shows where its ends are. Give "
                "it a LineString, or drop that row."
            )
        # A preserver may keep a terminal that no row names. Any place on the map will do for it.
        place[np.isnan(place)] = ends[0, 0] if len(ends) else 0
        return np.column_stack([place.real, place.imag])


def _runs_backward(vertices: Ints, ends: Array) -> Bools:
    """Tell which lines begin at their row's target, as they may in an undirected table.

    A node lies at an end of each of its lines. So each line votes for both of its ends as the place
    of both of its nodes, and then takes the direction whose two places have more votes. Only
    exactly equal ends vote together. So if the votes tie, the direction that leaves smaller gaps
    wins.
    """
    _, place = np.unique(ends.ravel(), return_inverse=True)
    place = place.reshape(ends.shape)
    choices = (vertices.astype(np.int64) << 32) | np.array([place, place[:, ::-1]])
    _, choice, votes = np.unique(choices.ravel(), return_inverse=True, return_counts=True)
    forward, backward = votes[choice].reshape(choices.shape).sum(axis=2)
    leaves_smaller_gaps = _gaps(vertices, ends, ends[:, ::-1]) < _gaps(vertices, ends, ends)
    return np.where(backward == forward, leaves_smaller_gaps, backward > forward)


def _gaps(vertices: Ints, ends: Array, places: Array) -> Floats:
    """Add up, for each line, how far the ``places`` of its two nodes are from their other lines.

    Two lines stand for all lines of a node: its first and its last. One of them is another line.
    """
    lines = np.broadcast_to(indices(len(ends))[:, None], ends.shape)
    gaps = np.zeros(len(ends))
    for choose, start in (np.minimum, len(ends)), (np.maximum, 0):
        line_of_node = np.full(vertices.max() + 1, start, np.int32)
        choose.at(line_of_node, vertices, lines)
        other_ends = ends[line_of_node[vertices]]
        gaps += abs(other_ends - places[:, :, None]).min(axis=2).sum(axis=1)
    return gaps
