"""The distance matrix as a Dask array."""

import pickle
import uuid
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._graph.arrays import Array, Ints
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.entries import EntryFormat
from .._results.filling import fill_half, fill_matrix, is_mirrored
from .._runtime.extras import optional_module
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .arguments import METHODS, check_method
from .matrix import prepare_matrix


def lazy_distance_matrix(
    G: Any,
    terminals: Iterable[Node] | None = None,
    *,
    targets: Iterable[Node] | None = None,
    weight: Any = None,
    directed: bool = True,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    unreachable: float | None = None,
    chunks: Any = "auto",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return `terminal_distance_matrix` as a lazy Dask array. This needs Dask.

    This call reads the graph and does all the preprocessing. The compact arrays that result are
    one item of the task graph, so each worker gets them once, and a lost worker loses only its
    blocks. Workers need this package, but never see `G`.

    Parameters
    ----------
    G, terminals, targets, weight, directed, embedding, method, dtype, unreachable
        As in `terminal_distance_matrix`. An entry that does not fit `dtype` raises its error when
        its block is computed.
    chunks : int, tuple or "auto"
        The shape of a block, as elsewhere in Dask.
    n_jobs, progress
        These apply to the preprocessing. Each block runs on one thread.

    Returns
    -------
    dask.array.Array
        Of shape ``(len(terminals), len(targets))``.

    Examples
    --------
    >>> D = nxp.lazy_distance_matrix(nx.grid_2d_graph(40, 40), chunks=500)
    >>> D.shape, float(D.max().compute())
    ((1600, 1600), 78.0)
    """
    dask_array = optional_module("dask.array", "dask")
    dask = optional_module("dask", "dask")
    graph = graph_input(G, Needs(weight), embedding, directed=directed)
    check_method(method, METHODS)
    sources = graph.listed(terminals)
    ends = sources if targets is None else graph.listed(targets, "target")
    entries = EntryFormat(dtype, unreachable)
    shape = len(sources), len(ends)
    row_chunks, column_chunks = dask_array.core.normalize_chunks(chunks, shape, dtype=entries.dtype)
    # A search serves only one block, so each row or column is searched once for each of its blocks.
    searches = min(len(sources) * len(column_chunks), len(ends) * len(row_chunks))
    with make_workers(n_jobs, progress) as workers:
        matrix, rows, columns = prepare_matrix(graph, sources, ends, method, searches, workers)
    token = uuid.uuid4().hex
    shared = dask.delayed(_SharedMatrix(matrix, entries), name=f"matrix-{token}", traverse=False)
    # Each argument is followed by the axis along which it is cut, or by None if it is passed whole.
    return dask_array.blockwise(
        _block, "ij",
        dask_array.from_array(rows, (row_chunks,)), "i",
        dask_array.from_array(columns, (column_chunks,)), "j",
        shared, None,
        is_mirrored(matrix, rows, columns), None,
        name=f"distances-{token}",
        align_arrays=False,
        meta=np.empty((0, 0), entries.dtype),
    )  # fmt: skip


class _SharedMatrix:
    """What all blocks need, and Dask sends to each worker once."""

    def __init__(self, matrix: DistanceMatrix, entries: EntryFormat) -> None:
        self.matrix = matrix
        self.entries = entries

    def __getstate__(self) -> bytes:
        # Dask's own transport may leave arrays read-only, and the kernels would compile again.
        # Protocol 4 copies each array into the pickle, so that it comes out writable.
        return pickle.dumps((self.matrix, self.entries), protocol=4)

    def __setstate__(self, pickled: bytes) -> None:
        self.matrix, self.entries = pickle.loads(pickled)


def _block(rows: Ints, columns: Ints, shared: _SharedMatrix, mirrored: bool) -> Array:
    """Compute one block. If the whole matrix is ``mirrored``, it must come out symmetric."""

    def computed(fill: Callable[..., None], sources: Ints, targets: Ints) -> Array:
        block = np.empty((len(sources), len(targets)), shared.entries.dtype)
        # The copies are writable, whatever Dask has done to the originals.
        fill(block, shared.matrix, sources.copy(), targets.copy(), shared.entries, Workers())
        return block

    if not mirrored or np.array_equal(rows, columns):
        return computed(fill_matrix, rows, columns)
    # The block across the diagonal takes the same minimum, so the two round alike.
    there = computed(fill_half, rows, columns)
    back = computed(fill_half, columns, rows)
    return np.minimum(there, back.T)
