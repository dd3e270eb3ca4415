"""Terminal distances as an array."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.filling import PAGE_BATCH, fill_matrix, touch_pages
from .._results.output import SMALLER_OR_STORED, make_output
from .request import Request

_SMALLER_RESULT = SMALLER_OR_STORED + " Or call lazy_distance_matrix, which gives a Dask array."


def terminal_distance_matrix(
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
    out: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return the matrix of distances among terminals, or from terminals to targets.

    Parameters
    ----------
    G : NetworkX graph, TableGraph or SciPy sparse array
        Any graph, as in `terminal_apsp`. An array is faster to read.
    terminals : iterable of nodes, optional
        The rows, in order, repeats included. All nodes by default.
    targets : iterable of nodes, optional
        The columns. The terminals by default.
    weight : str or function, optional
        The lengths of the edges, as in `terminal_apsp`. By default distances count edges.
    directed : bool
        If False, each entry of a sparse array can be travelled both ways, as in `terminal_apsp`.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "bfs", "dijkstra", "separators", "elimination"}
        As in `terminal_apsp`.
    dtype : data-type
        A floating-point or integer type.
    unreachable : number, optional
        The entry for a pair that no path joins. It is ``inf`` for a floating-point type; an
        integer type needs it if there is such a pair. It must differ from every distance between
        two different nodes.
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
        Of shape ``(len(terminals), len(targets))``; or `out`. If `G` is undirected and the targets
        are the terminals, it is exactly symmetric.

    Raises
    ------
    ValueError
        If `dtype` cannot hold an entry. Only a distance of float weights may be rounded to fit.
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
    request = Request(
        G,
        terminals,
        targets=targets,
        weight=weight,
        directed=directed,
        embedding=embedding,
        method=method,
    )
    result, entries = make_output(request.shape, dtype, unreachable, out, _SMALLER_RESULT)
    with make_workers(n_jobs, progress) as workers:
        wait_for_pages = None
        if out is None and result.nbytes > PAGE_BATCH:
            wait_for_pages = workers.meanwhile(partial(touch_pages, result))
        # Searches can start from the rows or from the columns, whichever are fewer.
        matrix, rows, columns = request.prepare(min(request.shape), workers)
        if wait_for_pages is not None:
            wait_for_pages()
        fill_matrix(result, matrix, rows, columns, entries, workers)
    return result
