"""Terminal distances as an array."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._graph.arrays import Ints, ints
from .._inputs.adapter import GraphInput, Needs
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.filling import fill_matrix
from .._results.output import make_output
from .._runtime.workers import Workers
from .._solvers.costs import Job
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.matrix.preparation import make_matrix
from .arguments import METHODS, check_method, require_applicable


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
    G, weight, directed, embedding, n_jobs, progress
        As in `terminal_apsp`. A sparse array is faster to read than a NetworkX graph.
    terminals : iterable of nodes, optional
        The rows, in order, repeats included. All nodes by default.
    targets : iterable of nodes, optional
        The columns. The terminals by default.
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
    graph = graph_input(G, Needs(weight), embedding, directed=directed)
    check_method(method, METHODS)
    sources = graph.listed(terminals)
    ends = sources if targets is None else graph.listed(targets, "target")
    # The graph has not been read yet, so a result that is too large is refused at once.
    result, entries = make_output((len(sources), len(ends)), dtype, unreachable, out)
    # Searches can start from the rows or from the columns, whichever are fewer.
    searches = min(len(sources), len(ends))
    with make_workers(n_jobs, progress) as workers:
        matrix, rows, columns = prepare_matrix(graph, sources, ends, method, searches, workers)
        fill_matrix(result, matrix, rows, columns, entries, workers)
    return result


def prepare_matrix(
    graph: GraphInput,
    sources: list[Node],
    targets: list[Node],
    method: str,
    searches: int,
    workers: Workers,
) -> tuple[DistanceMatrix, Ints, Ints]:
    """Return a matrix over the distinct nodes, and the index in it of each source and target.

    ``searches`` is how many searches would give all entries, which bears on the method.
    """
    terminals, index = np.unique(graph.vertices(sources + targets), return_inverse=True)
    require_applicable(method, graph)
    matrix = make_matrix(graph.network(), Job(terminals, searches), method, workers)
    return matrix, ints(index[: len(sources)]), ints(index[len(sources) :])
