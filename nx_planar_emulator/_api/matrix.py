"""Terminal distances as an array."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._convert.entries import EntryFormat
from .._convert.exceptions import type_name
from .._convert.filling import PAGE_BATCH, fill_matrix, touch_pages
from .._convert.nodes import Node
from .._convert.sparse import is_sparse
from .._runtime.memory import require_memory
from .arguments import make_workers
from .request import MatrixRequest


def terminal_distance_matrix(
    G: Any,
    terminals: Iterable[Node] | None = None,
    *,
    targets: Iterable[Node] | None = None,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    unreachable: float | None = None,
    out: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return the matrix of hop distances among terminals, or from terminals to targets.

    Distances count edges. Edge attributes, ``weight`` too, are ignored.

    Parameters
    ----------
    G : networkx.Graph or SciPy sparse array
        An undirected graph. It need not be connected or simple. In a symmetric adjacency array
        the nodes are the row numbers and the non-zero entries are edges; it is faster to read.
    terminals : iterable of nodes, optional
        The rows, in order, repeats included. All nodes by default.
    targets : iterable of nodes, optional
        The columns. The terminals by default.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "bfs", "separators"}
        As in `terminal_apsp`.
    dtype : data-type
        A floating-point or integer type.
    unreachable : number, optional
        The entry for a pair that no path joins. It is ``inf`` for a floating-point type; an
        integer type needs it if there is such a pair.
    out : array, optional
        Where to put the result, block by block: a `numpy.memmap`, a Zarr array, or anything else
        of the right shape that takes assignments to slices. Its dtype is used.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    numpy.ndarray
        Of shape ``(len(terminals), len(targets))``; or `out`.

    Raises
    ------
    ValueError
        If `dtype` cannot hold an entry exactly.
    MemoryError
        At once, if the matrix cannot fit in memory and there is no `out`.

    See Also
    --------
    terminal_apsp : The same distances as dictionaries. It lists the other exceptions.
    lazy_distance_matrix : The same matrix as a Dask array.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> G.add_node("island")
    >>> nxp.terminal_distance_matrix(G, [0, 3, "island"])
    array([[ 0.,  3., inf],
           [ 3.,  0., inf],
           [inf, inf,  0.]])
    >>> nxp.terminal_distance_matrix(G, [0], targets=G, dtype="int16", unreachable=-1)
    array([[ 0,  1,  2,  3,  4, -1]], dtype=int16)
    """
    request = MatrixRequest(G, terminals, targets, embedding, method)
    is_fresh = out is None
    if is_fresh:
        entries = EntryFormat(dtype, unreachable)
        size = math.prod(request.shape) * entries.dtype.itemsize
        require_memory(size, "A {:,} x {:,} matrix of {}".format(*request.shape, entries.dtype))
        out = np.empty(request.shape, entries.dtype)
    else:
        _check_out(out, request.shape, dtype)
        entries = EntryFormat(out.dtype, unreachable)
    with make_workers(n_jobs, progress) as workers:
        wait = (
            workers.meanwhile(partial(touch_pages, out))
            if is_fresh and out.nbytes > PAGE_BATCH
            else None
        )
        oracle, rows, columns = request.prepare(min(request.shape), workers)
        if wait:
            wait()
        fill_matrix(out, oracle, rows, columns, entries, workers)
    return out


def _check_out(out: Any, shape: tuple[int, int], dtype: DTypeLike) -> None:
    if is_sparse(out) or not all(hasattr(out, name) for name in ("shape", "dtype", "__setitem__")):
        raise TypeError(f"out must be an array that is dense, not {type_name(out)}.")
    if getattr(out, "__dask_graph__", lambda: None)() is not None:
        raise TypeError("out is a Dask array, which stores nothing; call lazy_distance_matrix.")
    if tuple(out.shape) != shape:
        raise ValueError(f"out has shape {tuple(out.shape)}, but the matrix has shape {shape}.")
    if np.dtype(dtype) not in (np.float64, out.dtype):
        raise ValueError(f"dtype is {np.dtype(dtype)}, but out has dtype {out.dtype}.")
    if getattr(out, "read_only", False) or (
        isinstance(out, np.ndarray) and not out.flags.writeable
    ):
        raise ValueError("out is read-only.")
