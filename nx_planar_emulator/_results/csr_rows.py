"""Pairs with their distances as a SciPy sparse array."""

from typing import Any

import numpy as np

from .._graph.arrays import indices
from .._graph.weighted import Links
from .._runtime.workers import Workers, spans_of_work

#: The entries that one task sorts.
TASK_ENTRIES = 2**18


def sparse_rows(sparse: Any, pairs: Links, shape: tuple[int, int], workers: Workers) -> Any:
    """Return a CSR array with sorted indices, in which a distance of 0 is a stored entry.

    ``sparse`` is the module `scipy.sparse`. Pairs that already come row by row are not copied: the
    result takes over their arrays, and sorts each row in place.
    """
    row = pairs.tail
    column = pairs.head
    distance = pairs.weight.astype(float, copy=False)
    if np.any(row[1:] < row[:-1]):
        return sparse.csr_array((distance, (row, column)), shape)
    index_type = np.int32 if len(row) < 2**31 else np.int64
    row_start = row.searchsorted(indices(shape[0] + 1)).astype(index_type)

    def sort_rows(rows: slice) -> None:
        starts = row_start[rows.start : rows.stop + 1]
        entries = slice(starts[0], starts[-1])
        band_shape = rows.stop - rows.start, shape[1]
        band = sparse.csr_array(
            (distance[entries], column[entries], starts - starts[0]), band_shape
        )
        band.sort_indices()
        distance[entries] = band.data
        column[entries] = band.indices

    workers.run(sort_rows, spans_of_work(np.diff(row_start), TASK_ENTRIES))
    return sparse.csr_array((distance, column, row_start), shape)
