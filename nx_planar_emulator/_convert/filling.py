"""Writing the blocks of an oracle into an array, in memory or in storage."""

import math
import operator
from collections import deque
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from .._distances.blocks import symmetrize
from .._distances.oracles import Oracle
from .._graph.arrays import Array, Ints
from .._runtime.pool import checkpoint
from .._runtime.workers import Workers, spans
from .entries import EntryFormat

#: Entries that are gathered in memory for one write to storage.
TILE_SIZE = 2**24
#: Bytes of a new result whose pages are mapped in one go, while the graph is being read.
PAGE_BATCH = 2**26


def touch_pages(array: Array) -> None:
    """Have the system map a new array's pages, which can take longer than computing its entries."""
    memory = array.reshape(-1).view(np.uint8)
    for span in spans(len(memory), PAGE_BATCH):
        checkpoint()
        memory[span][::4096] = 0


def is_mirrored(oracle: Oracle, rows: Ints, columns: Ints) -> bool:
    """Tell whether a matrix must be made symmetric, since rounding would keep it from being so."""
    return oracle.measure.is_lopsided and np.array_equal(rows, columns)


def fill_matrix(
    out: Any, oracle: Oracle, rows: Ints, columns: Ints, entries: EntryFormat, workers: Workers
) -> None:
    """Fill an array of any kind."""
    if not (is_mirrored(oracle, rows, columns) and hasattr(out, "__getitem__")):
        return _fill(out, oracle, rows, columns, entries, workers, len(rows) > len(columns))
    fill_half(out, oracle, rows, columns, entries, workers)
    if isinstance(out, np.ndarray):
        return symmetrize(np.asarray(out), workers)
    tiles = spans(len(rows), _aligned(math.isqrt(TILE_SIZE), max(_chunks(out))))
    for one, other in combinations_with_replacement(tiles, 2):
        tile = np.minimum(out[one, other], np.transpose(out[other, one]))
        out[one, other], out[other, one] = tile, tile.T


def fill_half(
    out: Any, oracle: Oracle, rows: Ints, columns: Ints, entries: EntryFormat, workers: Workers
) -> None:
    """Fill part of a mirrored matrix, so that the smaller entry of each pair is the distance."""
    may_skip = entries.takes_any(oracle.far, oracle.measure)
    _fill(out, oracle.halved() if may_skip else oracle, rows, columns, entries, workers, False)


def _fill(
    out: Any,
    oracle: Oracle,
    rows: Ints,
    columns: Ints,
    entries: EntryFormat,
    workers: Workers,
    flipped: bool,
) -> None:
    """Compute an array in memory in place, and any other tile by tile, aligned to its chunks.

    If ``flipped``, the searches start from the columns.
    """
    in_memory, chunks = type(out) is np.ndarray, _chunks(out)
    if flipped:
        oracle, rows, columns, chunks = oracle.reversed(), columns, rows, chunks[::-1]

    def fill_columns(span: slice) -> None:
        block_of, width = oracle.against(columns[span]), span.stop - span.start

        def store(tile: Array, rows: Ints, places: Ints) -> None:
            block = block_of(rows[places])
            entries.note_ambiguity(block, oracle.far, rows[places], columns[span])
            tile[places] = entries.checked(block, oracle.far, oracle.measure)

        height = len(rows) if in_memory else _aligned(TILE_SIZE // width, chunks[0])
        for band in spans(len(rows), height):
            if in_memory:
                tile = out[span, band].T if flipped else out[band, span]
            else:
                tile = np.empty((band.stop - band.start, width), entries.dtype)
            groups = oracle.row_groups(rows[band], width)
            deque(workers.map(partial(store, tile, rows[band]), groups), maxlen=0)
            if not in_memory:
                out[(span, band) if flipped else (band, span)] = tile.T if flipped else tile

    for span in spans(len(columns) if len(rows) else 0, _aligned(oracle.most_columns, chunks[1])):
        fill_columns(span)
    entries.warn_if_ambiguous()


def _chunks(out: Any) -> tuple[int, ...]:
    """Return the shape of the units in which ``out`` is stored, if they are all alike."""
    for name in ("shards", "chunks"):
        with suppress(AttributeError, NotImplementedError, TypeError):
            return tuple(map(operator.index, getattr(out, name)))
    return 1, 1


def _aligned(size: int, chunk: int) -> int:
    return size - size % chunk or size
