"""The adapter for a `TableGraph`. Each row is a passage, followed by its way back if it has one."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats, Ints, distinct, indices
from ..adapter import GraphInput, Needs
from ..edge_table import Arcs, EdgeTable
from ..edges import Edge
from ..exceptions import WeightError
from .street_map import TableMap
from .table_graph import TableGraph, table_graph_of


class TableInput(GraphInput):
    """A table cannot change, so its arcs and networks are kept from one call to the next."""

    def __init__(self, G: TableGraph, needs: Needs, directed: bool) -> None:
        super().__init__(needs)
        self._G = G
        self._rows = G._rows
        if self._rows.is_directed and not directed:
            raise nx.NetworkXError(
                "directed=False applies to a sparse array, but G is a directed TableGraph. To "
                "travel its rows both ways, pass directed=False to TableGraph itself."
            )
        if callable(needs.weight):
            raise WeightError("G is a TableGraph, so weight cannot be a function. Name a column.")
        self.nodes = G.nodes
        self.members = self._index = G._vertex_index()
        self.is_directed = self._rows.is_directed
        self.row_labels = self._rows.labels

    def network(self) -> Network:
        networks = self._G._networks
        if self.weight not in networks:
            networks[self.weight] = super().network()
        return networks[self.weight]

    def edge_numbers(self) -> Ints:
        return indices(len(self._rows.tail)).repeat(1 + self._rows.is_two_way)

    def values_by_edge(self, by_arc: Floats) -> dict[Edge, float]:
        shares = self.edges().shared_among_lightest(by_arc)
        by_row = np.bincount(self.edge_numbers(), shares)
        return dict(zip(self._G.edges, by_row.tolist(), strict=True))

    def subgraph(self, arcs: Ints, terminals: Ints) -> TableGraph:
        rows = self.edge_numbers()[self.edges().taken[arcs]]
        return table_graph_of(self._rows.select(distinct(rows), terminals))

    def street_map(self) -> TableMap:
        return TableMap(self._rows)

    def _read_table(self) -> EdgeTable:
        rows = self._rows
        columns = {
            name: rows.numbers(name, "weight" if name == self.weight else "carry")
            for name in self.needs.names()
        }
        if not rows.is_two_way.any():
            return EdgeTable(rows.tail, rows.head, rows.keys(), columns)
        row = self.edge_numbers()
        is_back = np.diff(row, prepend=-1) == 0
        source = rows.tail.take(row)
        target = rows.head.take(row)
        return EdgeTable(
            tail=np.where(is_back, target, source),
            head=np.where(is_back, source, target),
            keys=rows.keys().take(row),
            columns={name: column.select(row) for name, column in columns.items()},
        )

    def _make_arcs(self) -> Arcs:
        if self._G._arcs is None:
            self._G._arcs = super()._make_arcs()
        return self._G._arcs

    def _describe(self, passage: int, name: Hashable, value: Any) -> str:
        row = self._rows.number[self.edge_numbers()[passage]]
        return f"Column {name!r} has {value:g} in row {row}"
