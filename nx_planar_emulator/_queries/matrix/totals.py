"""Reducing each row of a distance matrix that is too large to hold."""

from typing import NamedTuple

import numpy as np

from ..._engines.costs import Job
from ..._engines.elimination.sweeps import descent_to
from ..._engines.elimination.totals import Total, swept_halves, swept_totals
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, Ints, distinct, ints, joined, marks
from ..._runtime.kernels import typed_kernel
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers, spans
from .blocks import connected_batches, stream_blocks
from .choice import make_matrix
from .kinds import DistanceMatrix, SweepMatrix

#: Vertices that the sweeps of one task pass.
TASK_VERTICES = 2**21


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
    terminals = distinct(joined([rows, columns]))
    rows, columns = ints(terminals.searchsorted(rows)), ints(terminals.searchsorted(columns))
    is_flipped = len(rows) > len(columns)
    job = Job(terminals, min(len(rows), len(columns)), is_summed=not is_flipped)
    matrix = make_matrix(network, job, "auto", workers)
    matrix = matrix.reversed() if inward != is_flipped else matrix
    weights = np.ones(len(terminals)) if weights is None else weights[terminals].astype(float)
    folder = _Folder(matrix, total, weights, counted, workers)
    is_row, is_column = marks(len(terminals), rows), marks(len(terminals), columns)
    for batch in connected_batches(network.topology.graph, terminals):
        if matrix.rank is not None:
            batch = batch[matrix.rank[batch].argsort()]
        sides = batch[is_row[batch]], batch[is_column[batch]]
        if is_flipped:
            folder.fold(*sides[::-1], across=False, down=True)
        elif isinstance(matrix, SweepMatrix):
            folder.sweep(matrix, *sides)
        else:
            folder.fold(*sides, across=True, down=False)
    return Totals(*folder.totals[:, rows])


class _Folder:
    """Adds blocks into the totals of their rows (*across*) or their columns (*down*)."""

    def __init__(
        self, matrix: DistanceMatrix, total: Total, weights: Array, counted: bool, workers: Workers
    ) -> None:
        self._matrix, self._total, self._weights, self._workers = matrix, total, weights, workers
        self._counted, self.totals = counted, np.zeros((2, len(weights)))

    def sweep(self, matrix: SweepMatrix, rows: Ints, columns: Ints) -> None:
        """Add up across, inside the sweeps. One half of a symmetric matrix may serve both."""
        hierarchy, rank = matrix.hierarchy, matrix.rank
        descent = descent_to(hierarchy.tree, rank[columns])
        steps, weights = (-descent.ranks).searchsorted(-rank[columns]), np.zeros(len(descent.ranks))
        weights[steps] = self._weights[columns]
        tasks = spans(len(rows), WIDTH * (1 + TASK_VERTICES // (len(weights) + 2**10)))

        def add_up(span: slice) -> Floats:
            return swept_totals(hierarchy, rank[rows[span]], descent, self._total, weights)

        def add_up_half(span: slice) -> tuple[Floats, Floats]:
            return swept_halves(hierarchy, rank[rows[span]], descent, self._total)

        is_square = matrix.traits.is_symmetric and np.array_equal(rows, columns)
        if not is_square or self._total in (Total.MAX, Total.WEIGHTED):
            for span, found in zip(tasks, self._workers.map(add_up, tasks), strict=True):
                self.totals[:, rows[span]] = found
            return
        below = np.zeros((2, len(weights)))  # what the terminals of lower rank add to each
        below[1] = 1  # and each reaches itself
        for span, (found, more) in zip(tasks, self._workers.map(add_up_half, tasks), strict=True):
            self.totals[:, rows[span]] = found
            below[:, : more.shape[1]] += more
        self.totals[:, columns] += below[:, steps]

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
