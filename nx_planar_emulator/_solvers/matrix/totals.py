"""Reducing each row of a distance matrix to one number, without holding the matrix.

The number is a `Total` to which a distance of 0 adds nothing, such as the sum or the maximum of the
row's finite entries. There are three ways to get it:

- With a contraction hierarchy, the sweep from a row adds up its distances as it finds them.
- Otherwise the matrix is computed in blocks, and each block is reduced along its rows.
- With far more rows than columns, searching from the columns is cheaper. The blocks are then those
  of the transposed matrix, and each is reduced along its columns.

Partial totals are always combined in the same order, so the threads have no effect on rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.row_totals import (
    Formula,
    Total,
    swept_halves,
    swept_totals,
    terms_of,
)
from ..._engines.hierarchy.queries.sweep import Descent, descent_to
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, Ints, distinct, ints, joined, mask_of
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers, spans
from ..costs import Job
from .distance_matrix import DistanceMatrix, SweepMatrix
from .preparation import make_matrix
from .streaming import connected_batches, stream_blocks

#: Up to this many rows for each column, sweeps that add up each row as they go are cheaper than
#: sweeps from the columns, whose blocks have to be written out and then added up.
SWEPT_ROWS = 4
#: The sweeps of one task pass about this many vertices in all.
TASK_SWEPT_VERTICES = 2**21
#: Starting a sweep takes about as long as passing this many vertices.
SWEEP_START_VERTICES = 2**10


class Totals(NamedTuple):
    values: Floats  # the total of each row; that of integers is exact up to 2**53
    reached: Floats  # for each row, how many columns a path leads to


def row_totals(
    network: Network,
    rows: Ints,
    columns: Ints,
    total: Total,
    workers: Workers,
    *,
    weights: Array | None = None,
    inward: bool = False,
) -> Totals:
    """Reduce the distances from each of the vertices ``rows`` to the vertices ``columns``.

    Neither list repeats a vertex. ``weights`` has a factor for each vertex as a column.
    With ``inward``, the distances are those from the columns to each row.
    """
    terminals = distinct(joined([rows, columns]))
    # From here on, rows and columns are indices into the terminals.
    rows = ints(terminals.searchsorted(rows))
    columns = ints(terminals.searchsorted(columns))
    job = Job(
        terminals,
        searches=min(len(rows), len(columns)),
        is_summed=len(rows) <= SWEPT_ROWS * len(columns),
    )
    matrix = make_matrix(network, job, "auto", workers)
    sums_in_sweeps = job.is_summed and isinstance(matrix, SweepMatrix)
    starts_at_columns = len(rows) > len(columns) and not sums_in_sweeps
    if inward != starts_at_columns:  # each of the two reverses the direction of the searches
        matrix = matrix.reversed()

    weights = np.ones(len(terminals)) if weights is None else weights[terminals].astype(np.float64)
    accumulator = _Accumulator(total, weights, workers)
    is_row = mask_of(len(terminals), rows)
    is_column = mask_of(len(terminals), columns)
    for batch in connected_batches(network.topology.graph, terminals):
        if matrix.rank is not None:
            batch = batch[matrix.rank[batch].argsort()]
        batch_rows = batch[is_row[batch]]
        batch_columns = batch[is_column[batch]]
        if starts_at_columns:
            accumulator.add_transposed_blocks(matrix, batch_rows, batch_columns)
        elif isinstance(matrix, SweepMatrix):
            accumulator.add_sweeps(matrix, batch_rows, batch_columns)
        else:
            accumulator.add_blocks(matrix, batch_rows, batch_columns)
    return Totals(accumulator.values[rows], accumulator.reached[rows])


def totals_by_sweeps(
    hierarchy: Hierarchy,
    sources: Ints,
    descent: Descent,
    formula: Formula,
    weights: Floats,
    cutoff: float,
    workers: Workers,
) -> Totals:
    """Share the work of `swept_totals` among the threads. The ranks ``sources`` must rise."""

    def sweep(task: slice) -> Floats:
        return swept_totals(hierarchy, sources[task], descent, formula, weights, cutoff)

    totals = Totals(np.empty(len(sources)), np.empty(len(sources)))
    tasks = _sweep_tasks(len(sources), descent)
    for task, (values, reached) in zip(tasks, workers.map(sweep, tasks), strict=True):
        totals.values[task] = values
        totals.reached[task] = reached
    return totals


def _sweep_tasks(source_count: int, descent: Descent) -> list[slice]:
    sweeps_per_task = 1 + TASK_SWEPT_VERTICES // (len(descent.ranks) + SWEEP_START_VERTICES)
    return spans(source_count, WIDTH * sweeps_per_task)


class _PartialTotals(NamedTuple):
    """What one block contributes."""

    terminals: Ints  # whose totals these are
    values: Array
    reached: Array


class _Accumulator:
    """The total of each terminal so far. Each ``add`` method adds that of some rows and columns."""

    def __init__(self, total: Total, weights: Floats, workers: Workers) -> None:
        self.values = np.zeros(len(weights))
        self.reached = np.zeros(len(weights))
        self._total = total
        self._weights = weights
        self._workers = workers
        self._combine = np.maximum if total == Total.MAX else np.add

    def add_sweeps(self, matrix: SweepMatrix, rows: Ints, columns: Ints) -> None:
        """Add up each row inside its sweep, so that no block is written."""
        descent = descent_to(matrix.hierarchy.tree, matrix.rank[columns])
        # A descent lists ranks from high to low, so negating them sorts them.
        column_in_descent = (-descent.ranks).searchsorted(-matrix.rank[columns])

        is_symmetric = matrix.traits.is_symmetric and np.array_equal(rows, columns)
        is_plain_sum = self._total != Total.MAX and (self._weights[columns] == 1).all()
        if is_symmetric and is_plain_sum:
            values, reached = self._sweep_upper_triangle(matrix, rows, descent)
            self.values[columns] += values[column_in_descent]
            self.reached[columns] += reached[column_in_descent]
        else:
            weights = np.zeros(len(descent.ranks))
            weights[column_in_descent] = self._weights[columns]
            formula = Formula(self._total)
            sources = matrix.rank[rows]
            self.values[rows], self.reached[rows] = totals_by_sweeps(
                matrix.hierarchy, sources, descent, formula, weights, math.inf, self._workers
            )

    def _sweep_upper_triangle(
        self, matrix: SweepMatrix, all_rows: Ints, descent: Descent
    ) -> Totals:
        """Give each row the total over the columns of higher rank, which halves the work.

        By symmetry, each of those distances counts for its column too. Return these totals of the
        columns, in the order of the descent.
        """

        def sweep(rows: Ints) -> tuple[Floats, Floats]:
            return swept_halves(matrix.hierarchy, matrix.rank[rows], descent, self._total)

        tasks = [all_rows[span] for span in _sweep_tasks(len(all_rows), descent)]
        column_values = np.zeros(len(descent.ranks))
        column_reached = np.ones(len(descent.ranks))  # each column reaches itself
        for rows, (of_rows, of_columns) in zip(tasks, self._workers.map(sweep, tasks), strict=True):
            self.values[rows], self.reached[rows] = of_rows
            values, reached = of_columns  # they end at the task's row of lowest rank
            column_values[: len(values)] += values
            column_reached[: len(reached)] += reached
        return Totals(column_values, column_reached)

    def add_blocks(self, matrix: DistanceMatrix, rows: Ints, columns: Ints) -> None:
        """Compute blocks from the rows to the columns, and reduce each along its rows."""

        def reduce(row_group: Ints, span: slice, block: Array) -> _PartialTotals:
            weights = self._weights[columns[span]]
            return self._reduced(rows[row_group], block, matrix.far, weights, axis=1)

        for part in stream_blocks(matrix, rows, columns, reduce, self._workers):
            self._add(part)

    def add_transposed_blocks(self, transposed: DistanceMatrix, rows: Ints, columns: Ints) -> None:
        """Compute blocks from the columns to the rows, and reduce each along its other axis."""

        def reduce(column_group: Ints, span: slice, block: Array) -> _PartialTotals:
            weights = self._weights[columns[column_group], np.newaxis]
            return self._reduced(rows[span], block, transposed.far, weights, axis=0)

        for part in stream_blocks(transposed, columns, rows, reduce, self._workers):
            self._add(part)

    def _reduced(
        self, terminals: Ints, block: Array, far: float, weights: Floats, axis: int
    ) -> _PartialTotals:
        is_reached = block != far
        # An unreachable entry stands as a distance of 0, whose term is 0 in each of these totals.
        terms = terms_of(Formula(self._total), np.where(is_reached, block, 0.0))
        terms *= weights
        return _PartialTotals(terminals, self._combine.reduce(terms, axis), is_reached.sum(axis))

    def _add(self, part: _PartialTotals) -> None:
        self.values[part.terminals] = self._combine(self.values[part.terminals], part.values)
        self.reached[part.terminals] += part.reached
