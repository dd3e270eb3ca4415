"""Writing the blocks of an oracle into an array, in memory or in storage."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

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


def fill_matrix(
    out: Any, oracle: Oracle, rows: Ints, columns: Ints, entries: EntryFormat, workers: Workers
) -> None:
    """Compute an array in memory in place, and any other tile by tile, aligned to its chunks."""
    in_memory = type(out) is np.ndarray
    chunks = getattr(out, "shards", None) or getattr(out, "chunks", None) or (1, 1)
    flipped = len(rows) > len(columns)  # distances are symmetric: search from the shorter side
    if flipped:
        rows, columns, chunks = columns, rows, chunks[::-1]

    def fill_columns(span: slice) -> None:
        block_of, width = oracle.against(columns[span]), span.stop - span.start
        height = len(rows) if in_memory else _aligned(TILE_SIZE // width, chunks[0])
        for band in spans(len(rows), height):
            if in_memory:
                tile = out[span, band].T if flipped else out[band, span]
            else:
                tile = np.empty((band.stop - band.start, width), entries.dtype)
            store = partial(_store, tile, rows[band], columns[span], block_of, entries, oracle.far)
            deque(workers.map(store, oracle.row_groups(rows[band], width)), maxlen=0)
            if not in_memory:
                out[(span, band) if flipped else (band, span)] = tile.T if flipped else tile

    for span in spans(len(columns) if len(rows) else 0, _aligned(oracle.most_columns, chunks[1])):
        fill_columns(span)
    entries.warn_if_ambiguous()


def _store(
    tile: Array,
    rows: Ints,
    columns: Ints,
    block_of: Callable[[Ints], Array],
    entries: EntryFormat,
    far: int,
    places: Ints,
) -> None:
    block = block_of(rows[places])
    entries.note_ambiguity(block, far, rows[places], columns)
    tile[places] = entries.checked(block, far)


def _aligned(size: int, chunk: int) -> int:
    return size - size % chunk or size
