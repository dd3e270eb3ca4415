"""Reducing each row of a distance matrix that is too large to hold."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..._engines.costs import Job
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, Ints, ints, marks
from ..._runtime.kernels import typed_kernel
from ..._runtime.workers import Workers, spans
from .blocks import connected_batches, stream_blocks
from .choice import make_matrix
from .kinds import DistanceMatrix, LabelMatrix

#: Columns at a time, so that the lines which neighbouring rows share stay in the cache.
TILE_COLUMNS = 2**12


class Total(IntEnum):
    """What to make of a row. Unreachable entries are left out."""

    SUM = 0
    MAX = 1
    RECIPROCALS = 2
    PRONIC = 3  # d * (d + 1)
    WEIGHTED = 4  # each entry times the weight of its column


class Totals(NamedTuple):
    values: Floats  # those of integers are exact up to 2**53
    reached: Floats  # how many columns a path leads to, if that was asked for


def row_totals(
    network: Network,
    rows: Ints,
    columns: Ints,
    total: Total,
    workers: Workers,
    *,
    weights: Array | None = None,
    inward: bool = False,
    counted: bool = False,
) -> Totals:
    """Reduce the distances from each of the vertices ``rows`` to ``columns``; both are distinct.

    With ``inward``, take the distances from the columns instead.
    """
    terminals = np.union1d(rows, columns)
    rows, columns = ints(terminals.searchsorted(rows)), ints(terminals.searchsorted(columns))
    matrix = make_matrix(network, Job(terminals, min(len(rows), len(columns))), "auto", workers)
    is_flipped = len(rows) > len(columns)
    matrix = matrix.reversed() if inward != is_flipped else matrix
    weights = np.ones(len(terminals)) if weights is None else weights[terminals].astype(float)
    folder = _Folder(matrix, total, weights, counted, workers)
    is_row, is_column = marks(len(terminals), rows), marks(len(terminals), columns)
    for batch in connected_batches(network.topology.graph, terminals):
        if matrix.rank is not None:
            batch = batch[matrix.rank[batch].argsort()]
            if network.traits.is_symmetric and len(rows) == len(columns) == len(terminals):
                folder.fold_symmetric(batch)
                continue
        sides = batch[is_row[batch]], batch[is_column[batch]]
        folder.fold(*(sides[::-1] if is_flipped else sides), across=not is_flipped, down=is_flipped)
    return Totals(*folder.totals[:, rows])


class _Folder:
    """Adds blocks into the totals of their rows (*across*), their columns (*down*), or both."""

    def __init__(
        self, matrix: DistanceMatrix, total: Total, weights: Array, counted: bool, workers: Workers
    ) -> None:
        self._matrix, self._total, self._weights, self._workers = matrix, total, weights, workers
        self._counted, self.totals = counted, np.zeros((2, len(weights)))

    def fold_symmetric(self, terminals: Ints) -> None:
        """Compute each block above the diagonal once, for both its rows and its columns."""
        matrix = self._matrix
        width = TILE_COLUMNS if isinstance(matrix, LabelMatrix) else matrix.most_columns
        for tile in spans(len(terminals), width):
            self.fold(terminals[tile], terminals[tile], across=True, down=False)
            self.fold(terminals[: tile.start], terminals[tile], across=True, down=True)

    def fold(self, rows: Ints, columns: Ints, across: bool, down: bool) -> None:
        combine = np.maximum if self._total == Total.MAX else np.add
        far, weights = float(self._matrix.far), self._weights[columns]

        def reduce(places: Ints, span: slice, block: Array) -> list[tuple[Ints, Array]]:
            of_rows, of_columns = (np.zeros((2, size)) for size in block.shape)
            sums = np.zeros(block.shape[1], np.float64 if block.dtype.kind == "f" else np.int64)
            largest = np.zeros(block.shape[1], block.dtype)
            factors = self._weights[rows[places]], weights[span]
            _fold(block, far, int(self._total), *factors, sums, largest, of_rows[0], of_columns[0])
            if self._counted:
                _count(block, far, of_rows[1], of_columns[1])
            return [(rows[places], of_rows)] * across + [(columns[span], of_columns)] * down

        # Adding on this thread keeps the order of the sums, and so their rounding, always the same.
        values, reached = self.totals
        for parts in stream_blocks(self._matrix, rows, columns, reduce, self._workers):
            for terminals, part in parts:
                values[terminals] = combine(values[terminals], part[0])
                if self._counted:
                    reached[terminals] += part[1]


@typed_kernel
def _fold(
    block: Array,
    far: float,
    total: int,
    row_weights: Floats,
    column_weights: Floats,
    sums: Array,
    largest: Array,
    of_rows: Floats,
    of_columns: Floats,
) -> None:
    """The loops for sums and maxima of integers vectorise."""
    narrow = block.dtype.type
    unreachable, zero = narrow(far), narrow(0)
    height, width = block.shape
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
                    of_columns[column] += value * row_weights[row]
            of_rows[row] = partial
    for column in range(width):
        of_columns[column] += sums[column] + largest[column]  # at most one of the three is in use


@typed_kernel
def _count(block: Array, far: float, of_rows: Floats, of_columns: Floats) -> None:
    for row in range(len(block)):
        count = 0
        for column in range(block.shape[1]):
            count += block[row, column] != far
            of_columns[column] += block[row, column] != far
        of_rows[row] = count
