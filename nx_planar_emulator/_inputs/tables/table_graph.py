"""The public class for a table of edges."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from ..._engines.network import Network
from ..edge_table import Arcs
from ..edges import Edge
from ..nodes import Node
from .rows import Rows, from_plain_values, read_rows, to_plain_values


class TableGraph:
    """A table of edges, which this package's functions take in place of a graph.

    It means what the `~networkx.MultiDiGraph` of the same rows means, but is made far sooner, in
    far less memory. Where those functions take the name of an edge attribute, as in ``weight``,
    pass the name of a column.

    An edge is ``(u, v, row)``, where ``row`` is its position in the table. A result with a value
    for each edge is in the order of the rows. So an array, such as that of `DistanceOracle.flows`,
    can become a column. Of a dict, take the values: ``list(edge_betweenness(roads).values())``.

    A `TableGraph` is a snapshot: later changes to the table do not reach it. It keeps its lengths
    and its preprocessing from one call to the next. A pickle holds only the rows, and every later
    release can load it. It is no NetworkX graph, so NetworkX's own functions do not take it.

    Parameters
    ----------
    table : DataFrame, Arrow table or mapping
        A DataFrame of pandas, GeoPandas or Polars, an Arrow table, or a mapping from names to
        arrays. Each row is an edge. Columns that no call uses may hold anything. The geometry of a
        GeoDataFrame is kept for `attach_points`.
    source, target : str
        The columns with the ids of each edge's two ends. Either may name a level of a pandas index.
        The ids are all integers or all strings, and may be categories. Whole floats count as
        integers.
    directed : bool or str
        If False, each row can be travelled both ways, as in a `~networkx.MultiGraph`. A string
        names a column of booleans, which is True for the rows that are one-way. The graph is then
        directed, but a two-way row is still one edge, whose flow is the sum of both directions.

    Raises
    ------
    ValueError
        If a column does not exist, or an id is missing or not valid. The message names the column,
        and the position of the first such row. A function raises in the same way for a length that
        is missing, negative or no number. A length of ``inf`` closes its row.

    Examples
    --------
    >>> table = {
    ...     "from": ["mill", "mill", "inn"],
    ...     "to": ["inn", "inn", "dock"],
    ...     "minutes": [5, 3, 4],
    ... }
    >>> roads = nxp.TableGraph(table, source="from", target="to")
    >>> roads
    <TableGraph of 3 nodes and 3 directed edges; columns of numbers: 'minutes'>
    >>> oracle = nxp.DistanceOracle(roads, weight="minutes")
    >>> oracle.edge_path("mill", "dock")
    [('mill', 'inn', 1), ('inn', 'dock', 2)]
    >>> oracle.flows(["mill"], ["dock"], [20])
    array([ 0., 20., 20.])
    """

    def __init__(
        self,
        table: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        directed: bool | str = True,
    ) -> None:
        if not isinstance(directed, bool | np.bool_ | str):
            raise TypeError(
                f"directed must be True, False or the name of a column, not {directed!r:.60}."
            )
        if not isinstance(directed, str):
            directed = bool(directed)
        for name in source, target:
            if not isinstance(name, Hashable):
                raise TypeError("source and target take the names of columns, not the columns.")
        if source == target:
            raise ValueError(
                f"source and target both name the column {source!r}, so every edge would be a "
                "self-loop. Name one column for each end of the edges."
            )
        self._set_up(read_rows(table, source, target, directed))

    def _set_up(self, rows: Rows) -> None:
        """Derived values are computed on first need. Threads that come at once get equal ones."""
        self._rows = rows
        self._nodes = tuple(rows.nodes)
        self._index: dict[Node, int] | None = None
        self._edges: tuple[Edge, ...] | None = None
        self._arcs: Arcs | None = None  # the adapter fills in this and the next
        self._networks: dict[Hashable, Network] = {}  # by weight

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The ids, in the order in which the rows first name them."""
        return self._nodes

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The ``(u, v, row)`` of each row, in order."""
        if self._edges is None:
            self._edges = tuple(self._rows.named(slice(None)))
        return self._edges

    def __len__(self) -> int:
        return len(self.nodes)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.nodes)

    def __contains__(self, node: object) -> bool:
        return isinstance(node, Hashable) and node in self._vertex_index()

    def __repr__(self) -> str:
        rows = self._rows
        kind = "directed" if rows.is_directed else "undirected"
        numeric = [name for name, column in rows.columns.items() if not isinstance(column, str)]
        return (
            f"<TableGraph of {len(self):,} nodes and {len(rows.tail):,} {kind} edges; columns of "
            f"numbers: {', '.join(map(repr, numeric)) or 'none'}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return to_plain_values(self._rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_up(from_plain_values(state))

    def _vertex_index(self) -> dict[Node, int]:
        if self._index is None:
            self._index = dict(zip(self._nodes, range(len(self._nodes)), strict=True))
        return self._index


def table_graph_of(rows: Rows) -> TableGraph:
    """Return the graph of rows that have been read already."""
    graph = TableGraph.__new__(TableGraph)
    graph._set_up(rows)
    return graph
