"""Three ways to get any block of the distance matrix of some terminals, behind one interface.

Rows and columns are given as places in the list of terminals.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from .._graph.arrays import FAR, Array, Graph, Ints, group_by, indices, ints
from .._graph.search import CALL_DARTS, components, search_table
from .._graph.weighted import Links, compacted, digraph_from_arcs, dijkstra_table
from .._runtime.pool import Result
from .._runtime.workers import Workers, spans
from .separators.labels import Labels
from .separators.minplus import min_plus, narrowest_type, spread

#: Entries in a block that one task computes: it should stay in the processor's cache.
BLOCK_SIZE = 2**20
#: Columns that share one min-plus table.
TABLE_COLUMNS = 2**14
#: Small components are put together until they have this many terminals.
BATCH_TERMINALS = 128


class Oracle(Protocol):
    far: int  # the entry of an unreachable pair
    most_columns: int  # that `against` should be given at once

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        """Prepare for ``columns``, and return a function from rows to their block."""

    def row_groups(self, rows: Ints, width: int) -> list[Ints]:
        """Share out the places of ``rows`` among tasks, for blocks ``width`` columns wide."""


class SearchOracle:
    """One breadth-first search for each row."""

    far = most_columns = FAR

    def __init__(self, graph: Graph, terminals: Ints) -> None:
        self._graph, self._terminals = graph, terminals

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        targets = self._terminals[columns]
        return lambda rows: self._table(self._terminals[rows], targets)

    def _table(self, sources: Ints, targets: Ints) -> Ints:
        return search_table(self._graph, sources, targets)

    def row_groups(self, rows: Ints, width: int) -> list[Ints]:
        size = min(BLOCK_SIZE // width, CALL_DARTS // (len(self._graph.head) + 1))
        if len(rows) * len(self._graph.head) > CALL_DARTS // 16:  # enough to be worth sharing
            size = min(size, len(rows) // 8)
        places = indices(len(rows))
        return [places[span] for span in spans(len(rows), size)]


class DijkstraOracle(SearchOracle):
    """One search of an emulator for each row: the paper's Corollary 1."""

    def __init__(self, arcs: Links, terminals: Ints) -> None:
        used, arcs, terminals = compacted(arcs, terminals)
        self._digraph = digraph_from_arcs(len(used), arcs)
        super().__init__(Graph(self._digraph.start, self._digraph.head), terminals)

    def _table(self, sources: Ints, targets: Ints) -> Ints:
        return dijkstra_table(self._digraph, sources, targets)


class LabelOracle:
    """A min-plus product of labels."""

    def __init__(self, labels: Labels) -> None:
        self._labels = labels
        self._dtype, self.far = narrowest_type(labels)
        self.most_columns = TABLE_COLUMNS

    def in_rank_order(self, places: Ints) -> Ints:
        """Sort terminals so that those of each piece lie together."""
        return places[self._labels.rank[places].argsort()]

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        order = self._labels.rank[columns].argsort(kind="stable")
        table, layout = spread(self._labels, columns[order], self._dtype, self.far)
        restore = order.argsort() if np.any(order[1:] < order[:-1]) else None

        def block_of(rows: Ints) -> Array:
            block = np.full((len(rows), len(columns)), self.far, self._dtype)
            min_plus(table, layout, self._labels, rows, block)
            return block if restore is None else block.take(restore, axis=1)

        return block_of

    def row_groups(self, rows: Ints, width: int) -> list[Ints]:
        # Rows of neighbouring rank share most portals, and so the lines that they read.
        places = ints(self._labels.rank[rows].argsort(kind="stable"))
        return [places[span] for span in spans(len(rows), BLOCK_SIZE // width)]


def stream_blocks(
    oracle: Oracle,
    rows: Ints,
    columns: Ints,
    consume: Callable[[Ints, slice, Array], Result],
    workers: Workers,
) -> Iterator[Result]:
    """Yield ``consume(row places, column span, block)`` until the matrix is covered.

    The calls come from several threads, but never two at once for the same row.
    """

    def stream(span: slice) -> Iterator[Result]:
        block_of = oracle.against(columns[span])
        groups = oracle.row_groups(rows, span.stop - span.start)
        return workers.map(lambda places: consume(places, span, block_of(rows[places])), groups)

    for span in spans(len(columns) if len(rows) else 0, oracle.most_columns):
        yield from stream(span)


def each_block(
    oracle: Oracle,
    rows: Ints,
    columns: Ints,
    consume: Callable[[Ints, slice, Array], None],
    workers: Workers,
) -> None:
    """Run `stream_blocks` for the effects of ``consume``."""
    deque(stream_blocks(oracle, rows, columns, consume, workers), maxlen=0)


def connected_batches(graph: Graph, terminals: Ints) -> Iterator[Ints]:
    """Group the places of ``terminals`` so that no path leads from one group to another.

    A graph of many components then costs the sum of their squares, not the square of their sum.
    """
    if len(terminals) <= BATCH_TERMINALS:
        yield indices(len(terminals))
        return
    count, component = components(graph)
    start, order = group_by(component[terminals], count)
    low = 0
    while low < len(terminals):
        high = start[min(int(start.searchsorted(low + BATCH_TERMINALS)), count)]
        yield np.sort(order[low:high])
        low = high


def connected_pairs(graph: Graph, terminals: Ints) -> int:
    """Count the ordered pairs of terminals that a path joins."""
    sizes = np.bincount(components(graph)[1][terminals])
    return int(sizes @ sizes)
