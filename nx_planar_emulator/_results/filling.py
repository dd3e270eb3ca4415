"""Writing the blocks of a matrix into an array, in memory or in storage.

A plain NumPy array is filled in place. Any other array, such as a memmap or a Zarr array, is taken
to be in storage. It is written one tile at a time, from the calling thread, and the tiles are
aligned with its chunks so that each chunk is written once.

With float lengths, the distances there and back in a symmetric graph can differ by rounding. A
matrix whose rows are its columns is then *mirrored*: both entries of each pair get the same value.
"""

import math
import operator
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from .._graph.arrays import Array, Ints
from .._runtime.workers import Workers, checkpoint, spans
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .entries import EntryFormat

#: Entries that are gathered in memory for one write to storage.
TILE_SIZE = 2**24
#: The side of a tile that is transposed within the processor's cache.
TILE_SIDE = 256


def is_mirrored(matrix: DistanceMatrix, rows: Ints, columns: Ints) -> bool:
    """Tell whether a matrix must be made symmetric, since rounding would keep it from being so."""
    return matrix.traits.needs_mirroring and np.array_equal(rows, columns)


def fill_matrix(
    out: Any,
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    entries: EntryFormat,
    workers: Workers,
) -> None:
    """Fill an array of any kind with the distances from ``rows`` to ``columns``."""
    if is_mirrored(matrix, rows, columns) and type(out) is np.ndarray:
        fill_half(out, matrix, rows, columns, entries, workers)
        _symmetrize(out, workers)
    elif is_mirrored(matrix, rows, columns):
        _fill_mirrored_storage(out, matrix, rows, entries, workers)
    elif len(rows) > len(columns) and matrix.is_reversible:
        # It takes fewer searches to start from the columns, on the reversed graph.
        _fill(out, matrix.reversed(), columns, rows, entries, workers, is_transposed=True)
    else:
        _fill(out, matrix, rows, columns, entries, workers)


def fill_half(
    out: Any,
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    entries: EntryFormat,
    workers: Workers,
) -> None:
    """Fill part of a mirrored matrix, so that the smaller entry of each pair is the distance."""
    # A halved matrix leaves one entry of some pairs as unreachable. That must pass without a check.
    if entries.takes_any(matrix.far, matrix.traits):
        matrix = matrix.halved()
    _fill(out, matrix, rows, columns, entries, workers)


def _symmetrize(matrix: Array, workers: Workers) -> None:
    """Give both entries of each pair the smaller of their values, in place."""
    tiles = spans(len(matrix), TILE_SIDE)

    def mirror(diagonal_tile: int) -> None:
        """Treat the tiles from this one rightward, each with its image below the diagonal."""
        rows = tiles[diagonal_tile]
        for columns in tiles[diagonal_tile:]:
            checkpoint()
            upper = matrix[rows, columns]
            lower = matrix[columns, rows]
            np.minimum(upper, lower.T.copy(), out=upper)
            lower[:] = upper.T.copy()

    workers.run(mirror, range(len(tiles)))


def _fill_mirrored_storage(
    out: Any, matrix: DistanceMatrix, terminals: Ints, entries: EntryFormat, workers: Workers
) -> None:
    """Compute each tile on or above the diagonal, and write it and its mirror image once."""
    side = _aligned(math.isqrt(TILE_SIZE), max(_chunks(out)))
    for one, other in combinations_with_replacement(spans(len(terminals), side), 2):
        rows = terminals[one]
        columns = terminals[other]
        tile = np.empty((len(rows), len(columns)), entries.dtype)
        fill_matrix(tile, matrix, rows, columns, entries, workers)
        out[one, other] = tile
        if one != other:
            out[other, one] = tile.T


def _fill(
    out: Any,
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    entries: EntryFormat,
    workers: Workers,
    is_transposed: bool = False,
) -> None:
    """Fill ``out``, or its transpose, in strips of as many columns as the matrix can prepare."""
    if len(rows) == 0:
        return
    chunks = _chunks(out)[::-1] if is_transposed else _chunks(out)

    def fill_strip(strip: slice) -> None:
        targets = columns[strip]
        block_of = matrix.against(targets)

        def store(tile: Array, sources: Ints, group: Ints) -> None:
            block = block_of(sources[group])
            entries.require_unambiguous(block, matrix, sources[group], targets)
            tile[group] = entries.checked(block, matrix.far, matrix.traits)

        def fill_tile(tile: Array, sources: Ints) -> None:
            groups = matrix.row_groups(sources, len(targets))
            workers.run(partial(store, tile, sources), groups)

        if type(out) is np.ndarray:
            fill_tile(out[strip].T if is_transposed else out[:, strip], rows)
            return
        for band in spans(len(rows), _aligned(TILE_SIZE // len(targets), chunks[0])):
            tile = np.empty((band.stop - band.start, len(targets)), entries.dtype)
            fill_tile(tile, rows[band])
            if is_transposed:
                out[strip, band] = tile.T
            else:
                out[band, strip] = tile

    for strip in spans(len(columns), _aligned(matrix.most_columns, chunks[1])):
        fill_strip(strip)


def _chunks(out: Any) -> tuple[int, ...]:
    """Return the shape of the units in which ``out`` is stored, or (1, 1) if it has none such."""
    for name in ("shards", "chunks"):
        with suppress(AttributeError, NotImplementedError, TypeError):
            return tuple(map(operator.index, getattr(out, name)))
    return 1, 1


def _aligned(size: int, chunk: int) -> int:
    """Round a size down to whole chunks, unless it is less than one."""
    return size if size < chunk else size - size % chunk
