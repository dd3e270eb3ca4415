"""Reducing each row of a distance matrix that is too large to hold."""

from enum import IntEnum

import numpy as np

from .._graph.arrays import Array, Ints, indices, ints, joined
from .._runtime.kernels import typed_kernel
from .._runtime.workers import Workers, spans
from .blocks import connected_batches, stream_blocks
from .choice import Job, make_oracle
from .network import Network, Topology
from .oracles import Oracle

#: Columns at a time, so that the lines which neighbouring rows share stay in the cache.
TILE_COLUMNS = 2**12


class Total(IntEnum):
    """What to make of a row. Unreachable entries are left out."""

    SUM = 0
    MAX = 1
    RECIPROCALS = 2
    PRONIC = 3  # d * (d + 1)
    WEIGHTED = 4  # each entry times the weight of its column


def row_totals(
    topology: Topology,
    rows: Ints,
    columns: Ints,
    total: Total,
    workers: Workers,
    weights: Array | None = None,
) -> Array:
    """Reduce the distances from each of the vertices ``rows`` to ``columns``; both are distinct.

    The totals are floats, so those of integers are exact up to 2**53.
    """
    terminals = np.union1d(rows, columns)
    rows, columns = ints(terminals.searchsorted(rows)), ints(terminals.searchsorted(columns))
    oracle = make_oracle(
        Network(topology), Job(terminals, min(len(rows), len(columns))), "auto", workers
    )
    weights = np.ones(len(terminals)) if weights is None else weights[terminals].astype(float)
    folder = _Folder(oracle, total, weights, workers)
    is_row, is_column = (
        np.isin(indices(len(terminals)), rows),
        np.isin(indices(len(terminals)), columns),
    )
    for batch in connected_batches(topology.graph, terminals):
        if oracle.rank is not None:
            batch = batch[oracle.rank[batch].argsort()]
            if len(rows) == len(columns) == len(terminals):
                folder.fold_symmetric(batch)
                continue
        sources, targets = batch[is_row[batch]], batch[is_column[batch]]
        if len(rows) <= len(columns):
            folder.fold(sources, targets, across=True, down=False)
        else:
            folder.fold(targets, sources, across=False, down=True)
    return folder.totals[rows]


class _Folder:
    """Adds blocks into the totals of their rows (*across*), their columns (*down*), or both."""

    def __init__(self, oracle: Oracle, total: Total, weights: Array, workers: Workers) -> None:
        self._oracle, self._total, self._weights, self._workers = oracle, total, weights, workers
        self.totals = np.zeros(len(weights))

    def fold_symmetric(self, terminals: Ints) -> None:
        """Compute each block above the diagonal once, for both its rows and its columns."""
        for tile in spans(len(terminals), TILE_COLUMNS):
            self.fold(terminals[tile], terminals[tile], across=True, down=False)
            self.fold(terminals[: tile.start], terminals[tile], across=True, down=True)

    def fold(self, rows: Ints, columns: Ints, across: bool, down: bool) -> None:
        combine = np.maximum if self._total == Total.MAX else np.add
        far, weights = self._oracle.far, self._weights[columns]

        def reduce(places: Ints, span: slice, block: Array) -> tuple[Ints, Array]:
            lines, columns_down = rows[places], columns[span] if down else columns[:0]
            of_rows, of_columns = np.zeros(len(lines)), np.zeros(len(columns_down))
            _fold(
                block,
                int(far),
                int(self._total),
                self._weights[lines],
                weights[span],
                of_rows,
                of_columns,
            )
            if not across:
                return columns_down, of_columns
            return joined([lines, columns_down]), np.concatenate([of_rows, of_columns])

        # Adding on this thread keeps the order of the sums, and so their rounding, always the same.
        for terminals, part in stream_blocks(self._oracle, rows, columns, reduce, self._workers):
            self.totals[terminals] = combine(self.totals[terminals], part)


@typed_kernel
def _fold(
    block: Array,
    far: int,
    total: int,
    row_weights: Array,
    column_weights: Array,
    of_rows: Array,
    of_columns: Array,
) -> None:
    """``of_columns`` may be empty. The loops for sums and maxima vectorise."""
    narrow = block.dtype.type
    unreachable, zero = narrow(far), narrow(0)
    height, width = block.shape
    sums, largest = np.zeros(width, np.int64), np.zeros(width, block.dtype)
    for row in range(height):
        line = block[row]
        if total == Total.SUM:
            line_sum = 0
            for column in range(width):
                distance = line[column] if line[column] != unreachable else zero
                line_sum += distance
                sums[column] += distance
            of_rows[row] = line_sum
        elif total == Total.MAX:
            line_max = zero
            for column in range(width):
                distance = line[column] if line[column] != unreachable else zero
                line_max, largest[column] = max(line_max, distance), max(largest[column], distance)
            of_rows[row] = line_max
        else:
            partial = 0.0
            for column in range(width):
                if 0 < line[column] < unreachable:
                    value = float(line[column])
                    if total != Total.WEIGHTED:
                        value = value * (value + 1) if total == Total.PRONIC else 1 / value
                    partial += value * column_weights[column]
                    if len(of_columns):
                        of_columns[column] += value * row_weights[row]
            of_rows[row] = partial
    for column in range(len(of_columns)):
        of_columns[column] += sums[column] + largest[column]  # at most one of the three is in use
