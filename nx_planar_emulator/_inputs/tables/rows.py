"""The copy of the user's table that a `TableGraph` holds, and its pickled form.

The pickled form is a dict of plain Python values, which every later release can read. Arrays are
stored as little-endian bytes, so it does not depend on NumPy.

=============== ====================================================================================
key             value
=============== ====================================================================================
``version``     The number of the format.
``is_directed`` False if the table was declared undirected.
``is_two_way``  Since version 2, a byte for each row: 1 if it can also be travelled backward.
                Before, that held for all rows of an undirected table, and for no others.
``nodes``       The id of each vertex, as a list.
``tail``        int32: the vertex of each row's source.
``head``        int32: the vertex of each row's target.
``number``      int32: the position that each row had in the user's table, or -1 for a connector.
``labels``      The label of each row, as a list or a range. A label is the user's own object.
                Since version 2, it is None if the table had no pandas index.
``columns``     For each name, a float64 for each row and whether they are ints; or a string that
                says why the column has no numbers.
``precision``   For each column of numbers, that of its `Lengths`. Where it is absent, it is 0.
``geometry``    Since version 2: None, or for a GeoDataFrame a dict of the fields of `Geometry`. Its
                ``lines`` are a list of well-known binary, and its ``labels`` a list or a range.
=============== ====================================================================================
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Ints, distinct, indices, joined
from ..._runtime.memory import collector_paused
from ..conversion import Lengths, float_bytes, floats_from, int_bytes, ints_from, is_pandas
from ..edges import Edge
from ..exceptions import WeightError
from ..labels import plain_labels
from ..limits import check_size
from ..nodes import Node
from ..places import records
from .columns import Column, UserTable, count_values, no_such_column, why_no_column
from .ids import IdColumn, read_ends

VERSION = 2
#: The number of a connector, which comes from no row.
NO_ROW = -1


class Geometry(NamedTuple):
    """What `attach_points` needs of a GeoDataFrame. A pickle holds the names of these fields."""

    lines: Array  # row -> its Shapely geometry, or from a pickle its well-known binary; or None
    crs: str | None  # as well-known text
    labels: Any  # row number -> its label in the user's table, as in `Rows`
    split: tuple[Hashable, ...] = ()  # the columns that `attach_points` has split
    connectors: tuple[int, ...] = ()  # the numbers of the rows that were connectors in a graph


class Rows(NamedTuple):
    """The rows of a table of edges. No array here is ever changed.

    A *row* is an index into these arrays. Its *number* is its position in the user's table. The two
    are equal, except in a result of `distance_preserver`, which keeps only some of the rows, and in
    one of `attach_points`, whose pieces share the number of their row.
    """

    is_directed: bool
    is_two_way: Bools  # row -> whether it can also be travelled from its target to its source
    nodes: list[Node]  # vertex -> its id
    tail: Ints  # row -> the vertex of its source
    head: Ints  # row -> the vertex of its target
    number: Ints  # row -> its number
    labels: Any  # a pandas Index, or from a pickle a list or a range; None if there was no index
    columns: dict[Hashable, Column]
    geometry: Geometry | None

    def keys(self) -> Array:
        """Return the key of each row's edge: its number, or None for a connector."""
        if NO_ROW not in self.number:
            return self.number
        return np.where(self.number == NO_ROW, np.array(None), self.number)

    def named(self, rows: Ints | slice) -> list[Edge]:
        """Return these rows as ``(u, v, key)``."""
        sources = map(self.nodes.__getitem__, self.tail[rows].tolist())
        targets = map(self.nodes.__getitem__, self.head[rows].tolist())
        with collector_paused():
            return list(zip(sources, targets, self.keys()[rows].tolist(), strict=True))

    def numbers(self, name: Hashable, argument: str) -> Lengths:
        """Return the column that this argument names, or raise why it is not all numbers."""
        if name not in self.columns:
            raise WeightError(no_such_column(name, argument, list(self.columns)))
        column = self.columns[name]
        if isinstance(column, str):
            raise WeightError(f"Column {name!r} {column}")
        is_missing = np.isnan(column.values)
        if is_missing.any():
            raise WeightError(
                f"Column {name!r} has no value in row {self.number[is_missing.argmax()]}. Fill in "
                "the missing values, or drop those rows."
            )
        return column

    def select(self, rows: Ints, kept_vertices: Ints) -> "Rows":
        """Return some rows, with only their ends and ``kept_vertices`` as the nodes."""
        vertices = distinct(joined([kept_vertices, self.tail[rows], self.head[rows]]))
        new_vertex = np.empty(len(self.nodes), np.int32)
        new_vertex[vertices] = indices(len(vertices))
        columns = {
            name: column if isinstance(column, str) else column.select(rows)
            for name, column in self.columns.items()
        }
        labels = self.labels
        if isinstance(labels, range | list):
            labels = [labels[row] for row in rows.tolist()]
        elif labels is not None:
            labels = labels[rows]
        return Rows(
            self.is_directed,
            is_two_way=self.is_two_way[rows],
            nodes=[self.nodes[vertex] for vertex in vertices.tolist()],
            tail=new_vertex[self.tail[rows]],
            head=new_vertex[self.head[rows]],
            number=self.number[rows],
            labels=labels,
            columns=columns,
            geometry=self.geometry and self.geometry._replace(lines=self.geometry.lines[rows]),
        )


def read_rows(table: Any, source: Hashable, target: Hashable, directed: bool | str) -> Rows:
    """Check the ids of the user's table, and copy it."""
    user_table = UserTable(table)
    sources = IdColumn(source, user_table.id_column(source, "source"))
    targets = IdColumn(target, user_table.id_column(target, "target"))
    index = user_table.index(sources.values, targets.values)
    row_count = count_values(sources.values)
    for name, values in sources, targets:
        reason = why_no_column(values, row_count, index)
        if reason is not None:
            raise ValueError(f"Column {name!r} {reason}")
    check_size(0, 2 * row_count)
    nodes, tail, head = read_ends(sources, targets)
    check_size(len(nodes), 0)
    labels = None if index is None else index.copy(deep=True)
    columns = user_table.copied(row_count, index, ids=[source, target])
    geometry = None
    geometry_name = getattr(table, "active_geometry_name", None)
    if is_pandas(table, "DataFrame") and geometry_name in list(table):
        crs = None if table.crs is None else table.crs.to_wkt()
        split = tuple(records.recorded(columns, user_table.record(records.WAS_SPLIT)))
        marks = np.flatnonzero(np.array(user_table.record(records.CONNECTOR), object) == "True")
        lines = np.array(table.geometry.array, object)
        geometry = Geometry(lines, crs, labels, split, tuple(marks.tolist()))
    is_two_way = np.full(row_count, not directed)
    if isinstance(directed, str):
        is_two_way = ~_one_way_rows(columns, directed)
    for copied in records.recorded(columns, user_table.record(records.NOT_SPLIT)):
        if copied not in records.USUAL_LENGTHS:
            columns[copied] = records.why_not_summable(copied)
    is_directed = directed is not False
    number = indices(row_count)
    return Rows(is_directed, is_two_way, nodes, tail, head, number, labels, columns, geometry)


def _one_way_rows(columns: dict[Hashable, Column], name: str) -> Bools:
    """Read the column that the argument ``directed`` names. It may also hold 1 and 0."""
    if name not in columns:
        raise ValueError(no_such_column(name, "directed", list(columns)))
    column = columns[name]
    if not isinstance(column, str):
        is_valid = np.isin(column.values, (0, 1))
        if is_valid.all():
            return column.values == 1
        column = f"has {column.values[is_valid.argmin()]:g} in row {is_valid.argmin()}."
    raise ValueError(
        f"Column {name!r} must be True for each one-way row and False for each other, but it "
        f"{column.partition('. ')[0].rstrip('.')}. For the tags of OpenStreetMap, replace it by "
        f"table[{name!r}].isin(['yes', 'true', '1', '-1']), after swapping the two ends of each "
        "row that has '-1'."
    )


def to_plain_values(rows: Rows) -> dict[str, Any]:
    columns: dict[Hashable, Any] = dict(rows.columns)
    precision = {}
    for name, column in rows.columns.items():
        if not isinstance(column, str):
            columns[name] = float_bytes(column.values), column.is_integral
            precision[name] = column.precision
    geometry = None
    if rows.geometry is not None:
        lines = [getattr(line, "wkb", line) for line in rows.geometry.lines]
        labels = plain_labels(rows.geometry.labels)
        geometry = rows.geometry._asdict() | {"lines": lines, "labels": labels}
    return {
        "version": VERSION,
        "is_directed": rows.is_directed,
        "is_two_way": rows.is_two_way.tobytes(),
        "nodes": rows.nodes,
        "tail": int_bytes(rows.tail),
        "head": int_bytes(rows.head),
        "number": int_bytes(rows.number),
        "labels": plain_labels(rows.labels),
        "columns": columns,
        "precision": precision,
        "geometry": geometry,
    }


def from_plain_values(stored: Mapping[str, Any]) -> Rows:
    """Read a pickled form. Kernels check no bounds, so its sizes and vertices are checked here."""
    version = stored.get("version", 0)
    if version not in range(1, VERSION + 1):
        raise ValueError(
            f"This TableGraph was stored in format version {version!r}, but this release reads "
            f"only up to version {VERSION}. Upgrade nx-planar-emulator."
        )
    columns = dict(stored["columns"])
    for name, column in stored["columns"].items():
        if not isinstance(column, str):
            precision = stored.get("precision", {}).get(name, 0.0)
            columns[name] = Lengths(floats_from(column[0]), column[1], precision)
    is_two_way = np.full(len(ints_from(stored["tail"])), not stored["is_directed"])
    geometry = None
    if stored.get("geometry") is not None:
        plain = stored["geometry"]
        geometry = Geometry(**plain)._replace(lines=np.fromiter(plain["lines"], object))
    if version > 1 and stored["is_directed"]:
        is_two_way = np.frombuffer(stored["is_two_way"], np.uint8) != 0
    rows = Rows(
        stored["is_directed"],
        is_two_way,
        stored["nodes"],
        ints_from(stored["tail"]),
        ints_from(stored["head"]),
        ints_from(stored["number"]),
        stored["labels"],
        columns,
        geometry,
    )
    sizes = {len(rows.is_two_way), len(rows.tail), len(rows.head), len(rows.number)}
    if geometry is not None:
        sizes.add(len(geometry.lines))
    if rows.labels is not None:
        sizes.add(len(rows.labels))
    sizes |= {len(column.values) for column in columns.values() if not isinstance(column, str)}
    ends = joined([rows.tail, rows.head])
    if len(sizes) > 1 or np.any((ends < 0) | (ends >= len(rows.nodes))):
        raise ValueError("This stored TableGraph is damaged. Build it again from its table.")
    return rows
