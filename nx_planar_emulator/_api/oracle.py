"""Distances, routes and nearest places on a graph that is prepared once."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from types import EllipsisType
from typing import Any, Self

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._graph.arrays import Array, Ints
from .._graph.tolerances import EXACT_LIMIT
from .._inputs.adapter import Needs
from .._inputs.edges import Edge, EdgeList, checked_names
from .._inputs.graphs import graph_input
from .._inputs.limits import require_all_exact, require_exact
from .._inputs.node_table import name_array
from .._inputs.nodes import Node
from .._inputs.quantities import read_amounts, read_new_lengths, read_trips
from .._inputs.threads import make_workers
from .._results.entries import make_output
from .._results.filling import fill_matrix
from .._results.named_paths import TUPLE_BYTES, edges_along, name_bytes, paths_that_fit
from .._results.snapshots import OracleInput, from_snapshot, to_snapshot
from .._runtime.extras import optional_module
from .._runtime.memory import collector_paused
from .._runtime.workers import Workers
from .._solvers.costs import tree_for_pairs
from .._solvers.matrix.streaming import each_block
from .._solvers.oracle.accessibility import accessibility
from .._solvers.oracle.candidates import pairs_within
from .._solvers.oracle.flows import TooFarError
from .._solvers.oracle.nearest import nearest
from .._solvers.oracle.oracles import Oracle, make_oracle
from .arguments import checked_count, checked_cutoff, checked_decay, checked_flag
from .carried import Sums


class DistanceOracle:
    """Prepare a graph once, and then get distances, routes and nearest places in microseconds.

    The oracle is a snapshot: it keeps no reference to `G`, and later changes to `G` do not reach
    it. Threads may query it at once. A pickle holds only the nodes and edges, so loading one
    builds the oracle again; every later release can load it. For other lengths on the same edges,
    `reweighted` is faster than a new build.

    The first query for a single distance, and the first for a path, a sum or flows, each build a
    further table and so take longer. A matrix, `nearest`, `within` and `accessibility` need
    neither.

    Parameters
    ----------
    G, weight, directed
        As in `terminal_apsp`. On a graph without small separators, each query is a search. On an
        emulator, queries take only its terminals, though paths pass through its other nodes.
    carry : list of str, optional
        Edge attributes to add up along routes, for ``sum_of``. Every edge needs a finite number,
        which may be negative. A sparse array has no attributes to carry.
    n_jobs, progress
        As in `terminal_apsp`. Large queries use the threads too, but show no progress.

    See Also
    --------
    terminal_distance_matrix : One matrix, without an object to keep.

    Examples
    --------
    >>> G = nx.DiGraph()
    >>> nx.add_cycle(G, "abcd", minutes=5)
    >>> oracle = nxp.DistanceOracle(G, weight="minutes")
    >>> oracle.distance("c", "b"), oracle.path("c", "b")
    (15, ['c', 'd', 'a', 'b'])
    >>> oracle
    <DistanceOracle of 4 nodes and 4 arcs, by method 'elimination'>

    The fastest route, and how long it is:

    >>> G = nx.MultiDiGraph([(0, 1, {"s": 60, "m": 500}), (0, 1, {"s": 40, "m": 900})])
    >>> oracle = nxp.DistanceOracle(G, weight="s", carry=["m"])
    >>> oracle.edge_path(0, 1), oracle.distance(0, 1, sum_of="m")
    ([(0, 1, 1)], 900)
    """

    def __init__(
        self,
        G: Any,
        *,
        weight: Any = None,
        directed: bool = True,
        carry: Iterable[Hashable] | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        needs = Needs(weight, checked_names("carry", carry), edges=True)
        graph = graph_input(G, needs, reproducibly=True, directed=directed)
        with make_workers(n_jobs, progress) as workers:
            network = graph.network()
            # The topology keeps this tree, which a spare thread finds while the names are listed.
            wait_for_tree = workers.meanwhile(partial(tree_for_pairs, graph.topology))
            nodes = graph.node_table()
            edges = graph.edges()
            edge_numbers = graph.edge_numbers()
            edge_list = None
            if edge_numbers is not None:
                edge_list = EdgeList(edges, edge_numbers, nodes, graph.row_labels)
            wait_for_tree()
            self._n_jobs = None if n_jobs is None else int(n_jobs)
            self._set_up(OracleInput(nodes, edges, edge_list), make_oracle(network, workers))

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The nodes, in the order that ``list(G)`` had. None stands for them in every query.

        Of an emulator, only the terminals are listed.
        """
        return self._nodes.in_order

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges, as ``list(G.edges)`` had them. This is the order of every array by edge.

        Self-loops and all parallel edges are included. For a sparse array the edges are the
        ``(row, column)`` of its entries, in the order of ``G.tocoo()``. With
        ``directed=False``, an edge that is stored in both directions is listed once. For a
        `TableGraph` the edges are its ``(u, v, row)``, in the order of the rows.

        Examples
        --------
        >>> nxp.DistanceOracle(nx.MultiGraph([("a", "b"), ("b", "a"), ("b", "b")])).edges
        (('a', 'b', 0), ('a', 'b', 1), ('b', 'b', 0))
        """
        return self._edge_list().in_order

    def distance(self, source: Node, target: Node, *, sum_of: Hashable = None) -> Any:
        """Return the distance from one node to another: an int if all weights are, else a float.

        With `sum_of`, a name in `carry`, add up that attribute along the `edge_path` instead.

        Raises
        ------
        NetworkXNoPath
            If there is no path.
        NodeNotFound
            If a node is not in the graph, or is no terminal of an emulator.
        """
        if sum_of is not None:
            sums = self._sums(sum_of)
            total = sums.along(self._path(source, target))
            return int(total) if sums.traits.is_integral else total
        start, end = self._nodes.pair(source, target)
        distance = self._oracle.distance(start, end)
        if distance == math.inf:
            raise _no_path(source, target)
        if not self._is_integral:
            return distance
        require_exact(distance)
        return int(distance)

    def path(self, source: Node, target: Node) -> list[Node]:
        """Return the nodes of a shortest path, from `source` to `target`.

        The path is simple, and the same on every run. Among equally short ones it need not be
        NetworkX's. It raises as `distance` does.
        """
        return self._nodes.nodes_of(self._path(source, target)[0])

    def edge_path(self, source: Node, target: Node) -> list[Edge]:
        """Return the edges of `path`, as they index ``G.edges``.

        Each is ``(u, v)``, or in a multigraph ``(u, v, key)``: the lightest of parallel edges, and
        of equally light ones the first. For a sparse array it is ``(row, column)``.
        """
        return edges_along(self._nodes.names, self._arc_keys(), self._path(source, target))

    def distances(
        self, sources: Iterable[Node], targets: Iterable[Node], *, sum_of: Hashable = None
    ) -> Array:
        """Return the `distance` from each source to the target at the same position.

        If both are pandas Series, they must have the same labels in the same order.

        Returns
        -------
        numpy.ndarray
            Of floats, with ``inf`` where there is no path.

        Examples
        --------
        >>> nxp.DistanceOracle(nx.path_graph(5, nx.DiGraph)).distances([0, 1, 4], [4, 1, 0])
        array([ 4.,  0., inf])
        """
        with make_workers(self._n_jobs) as workers:
            if sum_of is not None:
                return self._sums(sum_of).between(*self._pairs(sources, targets, workers), workers)
            starts, ends = self._nodes.pairs(sources, targets)
            return self._exact(self._oracle.distances(starts, ends, workers))

    def paths(self, sources: Iterable[Node], targets: Iterable[Node]) -> list[list[Node] | None]:
        """Return the `path` of each pair, or None. The pairs are as in `distances`.

        This raises a MemoryError if a sample of the pairs shows that the answer cannot fit.
        """
        with make_workers(self._n_jobs) as workers:
            starts, ends = self._pairs(sources, targets, workers)
            node_bytes = name_bytes(self._nodes.names)
            paths = paths_that_fit(self._oracle, starts, ends, node_bytes, workers)
            return [None if path is None else self._nodes.nodes_of(path[0]) for path in paths]

    def edge_paths(
        self, sources: Iterable[Node], targets: Iterable[Node]
    ) -> list[list[Edge] | None]:
        """Return the `edge_path` of each pair, or None. This raises as `paths` does."""
        keys = self._arc_keys()
        edges_of = partial(edges_along, self._nodes.names, keys)
        edge_bytes = TUPLE_BYTES + name_bytes(self._nodes.names) + name_bytes(keys)
        with make_workers(self._n_jobs) as workers, collector_paused():
            starts, ends = self._pairs(sources, targets, workers)
            paths = paths_that_fit(self._oracle, starts, ends, edge_bytes, workers)
            return [None if path is None else edges_of(path) for path in paths]

    def matrix(
        self,
        sources: Iterable[Node] | None,
        targets: Iterable[Node] | EllipsisType | None = ...,
        *,
        sum_of: Hashable = None,
        dtype: DTypeLike = np.float64,
        unreachable: float | None = None,
        out: Any = None,
    ) -> Any:
        """Return the distances from every source to every target.

        None means all `nodes`. If `targets` is left out, they are the sources.
        `dtype`, `unreachable` and `out` are as in `terminal_distance_matrix`.

        `sum_of` is as in `distance`. With it, the time follows the number of sources, however few
        the targets are.

        Examples
        --------
        >>> nxp.DistanceOracle(nx.path_graph(4)).matrix([1], None)
        array([[1., 0., 1., 2.]])
        """
        sums = None if sum_of is None else self._sums(sum_of)
        starts = self._nodes.vertices(sources, "source")
        ends = starts if targets is ... else self._nodes.vertices(targets, "target")
        result, entries = make_output((len(starts), len(ends)), dtype, unreachable, out)
        if sums is None:
            matrix, rows, columns = self._oracle.rectangle(starts, ends)
        else:
            matrix = sums
            rows, columns = starts, ends
        with make_workers(self._n_jobs) as workers:
            if sums is not None:  # a path is known to be a shortest one only if its length is exact
                self._require_exact_matrix(starts, ends, workers)
            fill_matrix(result, matrix, rows, columns, entries, workers)
        return result

    def within(
        self, sources: Iterable[Node] | None, targets: Iterable[Node] | None, cutoff: float
    ) -> Any:
        """Return the distances of at most `cutoff`, in time and memory that follow their number.

        None means all `nodes`. A float distance that equals the cutoff up to rounding, which is a
        relative 1e-11, is within it. Lengths of float32 or float16 add their own precision to that.
        Integers compare exactly. This needs SciPy.

        Returns
        -------
        scipy.sparse.csr_array
            Of floats, with a row for each source and a column for each target. A distance of 0 is a
            stored entry, and a pair beyond the cutoff is none. So read ``indptr``, ``indices`` and
            ``data``: ``toarray`` and ``nonzero`` do not tell the two apart.

        Raises
        ------
        MemoryError
            If a sample of the sources shows that the answer cannot fit.

        Examples
        --------
        >>> near = nxp.DistanceOracle(nx.path_graph(10)).within([0, 5], None, 2)
        >>> np.diff(near.indptr).tolist()  # how many each source reaches
        [3, 5]
        """
        sparse = optional_module("scipy.sparse", "sparse")
        radius = checked_cutoff(cutoff)
        starts = self._nodes.vertices(sources, "source")
        ends = self._nodes.vertices(targets, "target")
        with make_workers(self._n_jobs) as workers:
            pairs = pairs_within(self._oracle, starts, ends, radius, workers)
        distances = self._exact(pairs.weight.astype(float, copy=False))
        return sparse.csr_array((distances, (pairs.tail, pairs.head)), (len(starts), len(ends)))

    def nearest(
        self,
        sources: Iterable[Node] | None,
        targets: Iterable[Node] | None,
        *,
        count: int = 1,
        cutoff: float | None = None,
        reverse: bool = False,
    ) -> tuple[Array, Array]:
        """Find the targets that each source reaches soonest, without holding the whole matrix.

        Parameters
        ----------
        sources, targets : iterable of nodes, or None
            None means all `nodes`.
        count : int
            How many targets to find for each source. Of equal distances the earlier target wins.
        cutoff : number, optional
            Leave out targets that are farther than this, by the same rule as in `within`.
        reverse : bool
            Measure from each target to the source, as for the nearest ambulance to a home.
            The result still has a row for each source.

        Returns
        -------
        distances, indices : numpy.ndarray
            As from `scipy.spatial.KDTree.query`, each has a row for each source, from near to far,
            or a single entry if `count` is 1. The indices point into `targets`. Where there are too
            few targets, the distance is ``inf`` and the index is ``len(targets)``.

        Examples
        --------
        >>> oracle = nxp.DistanceOracle(nx.path_graph(10))
        >>> distances, indices = oracle.nearest([1, 5, 8], [0, 9], cutoff=3)
        >>> distances.tolist(), indices.tolist()
        ([1.0, inf, 1.0], [0, 2, 1])

        On a one-way ring, node 1 reaches station 4 first, but is reached first from station 0:

        >>> oracle = nxp.DistanceOracle(nx.cycle_graph(8, nx.DiGraph))
        >>> oracle.nearest([1], [0, 4])
        (array([3.]), array([1]))
        >>> oracle.nearest([1], [0, 4], reverse=True)
        (array([1.]), array([0]))
        """
        count = checked_count("count", count, 1)
        reverse = checked_flag("reverse", reverse)
        radius = math.inf if cutoff is None else checked_cutoff(cutoff)
        starts = self._nodes.vertices(sources, "source")
        ends = self._nodes.vertices(targets, "target")
        with make_workers(self._n_jobs) as workers:
            distances, indices = nearest(
                self._oracle, starts, ends, count, radius, workers, reverse=reverse
            )
        self._exact(distances)
        return (distances[:, 0], indices[:, 0]) if count == 1 else (distances, indices)

    def accessibility(
        self,
        sources: Iterable[Node] | None,
        targets: Iterable[Node] | None,
        amounts: Any = None,
        *,
        cutoff: float | None = None,
        decay: str | Callable[[Array], Any] | None = None,
        beta: float | None = None,
        reverse: bool = False,
    ) -> Array:
        """Add up what each source can reach, such as jobs, with far targets counting less.

        Each target within the cutoff adds its amount, times the decay of its distance ``d``. The
        pairs are never held, so the memory follows the number of nodes.

        Parameters
        ----------
        sources, targets : iterable of nodes, or None
            None means all `nodes`. A node may be a target several times, as with several shops in
            one building. A source that is a target counts itself, at the distance 0.
        amounts : array_like, mapping or pandas Series, optional
            A finite number for each target, by default 1. A list or an array goes by position,
            and the keys of a mapping are nodes. The labels of a Series are nodes, or those of a
            Series of targets, or the default labels beside a list of targets. Labels that can be
            read in two ways that differ are an error.
        cutoff : number, optional
            Leave out targets that are farther than this, by the same rule as in `within`.
        decay : str or function, optional
            The factor of a target at the distance ``d``:

            ================= ========================= ===================================
            `decay`           Factor                    Use
            ================= ========================= ===================================
            None              1                         jobs within reach
            ``"linear"``      1 - d / cutoff            the default of pandana
            ``"exponential"`` exp(-beta * d)            a gravity model
            ``"inverse"``     1 / d, and 0 where d is 0 harmonic centrality
            ``"distance"``    d                         the mean distance, and so closeness
            ================= ========================= ===================================

            A function takes an array of distances, and returns a finite factor for each. It is
            called on blocks of pairs, which is slower.
        beta : number, optional
            The rate of ``decay="exponential"``, for each unit of distance.
        reverse : bool
            Measure from each target to the source, as in `nearest`.

        Returns
        -------
        numpy.ndarray
            Of floats, in the order of the sources.

        Raises
        ------
        ValueError
            If an amount is missing, or the labels of `amounts` do not fit. Also if `decay` is
            unknown, lacks its `cutoff` or its `beta`, or is given a `beta` that it does not use.

        Examples
        --------
        >>> oracle = nxp.DistanceOracle(nx.path_graph(10))
        >>> jobs = {2: 100, 8: 40}
        >>> oracle.accessibility([0, 5], list(jobs), jobs, cutoff=4)
        array([100., 140.])
        >>> oracle.accessibility([0, 5], list(jobs), jobs, cutoff=4, decay="linear")
        array([50., 35.])
        """
        reverse = checked_flag("reverse", reverse)
        radius = math.inf if cutoff is None else checked_cutoff(cutoff)
        factor = checked_decay(decay, beta, radius)
        starts = self._nodes.vertices(sources, "source")
        ends = self._nodes.vertices(targets, "target")
        amount_at = read_amounts(amounts, targets, ends, self._nodes)
        with make_workers(self._n_jobs) as workers:
            if radius >= EXACT_LIMIT:  # the sums would hide a distance that is not exact
                tails, heads = (ends, starts) if reverse else (starts, ends)
                self._require_exact_matrix(tails, heads, workers)
            return accessibility(
                self._oracle, starts, ends, amount_at, radius, factor, workers, reverse=reverse
            )

    def flows(
        self,
        sources: Iterable[Node] | None,
        targets: Iterable[Node] | None,
        trips: Any,
        *,
        skip_unreachable: bool = False,
    ) -> Array:
        """Put the trips of each pair on its `edge_path`, and return the trips on each edge.

        Traffic planners call this all-or-nothing assignment. It builds no paths, except for the few
        pairs that run into a cycle of length 0. The time follows the number of distinct sources.

        Parameters
        ----------
        sources, targets : iterable of nodes, or None
            None means all `nodes`.
        trips : array_like, SciPy sparse array, pandas Series, or table of pandas, Polars or Arrow
            A table with a row for each source and a column for each target. Or one number for each
            pair of a source and the target at the same position, as in `distances`. Trips are
            finite and at least 0, and a masked entry counts as 0.

            The columns of a table must be named for the targets, and a pandas index must hold the
            sources, each in any order. The name ``"3"`` finds the node 3. Rows without labels go by
            position. Of a table with a row for each pair, pass three columns: the sources, the
            targets and the trips.

            The labels of a Series are ``(source, target)``, or the sources, or the targets, or
            those of the Series of nodes, or the default labels beside lists of nodes. Labels that
            can be read in two ways that differ are an error.
        skip_unreachable : bool
            Leave out the trips of pairs that no path joins, instead of raising an error.

        Returns
        -------
        numpy.ndarray
            Of floats, in the order of `edges`. An undirected edge has the sum of both directions.

        Raises
        ------
        NetworkXNoPath
            If a pair has trips but no path, unless `skip_unreachable` is True.
        ValueError
            If the shape or the labels of `trips` do not fit, or an entry is negative or no number.

        See Also
        --------
        reweighted : Slow down the edges that turn out to be busy.

        Examples
        --------
        >>> oracle = nxp.DistanceOracle(nx.path_graph("abcd"))
        >>> volume = oracle.flows(["a", "d"], ["b", "c"], [[10, 5], [1, 0]])
        >>> dict(zip(oracle.edges, volume.tolist()))
        {('a', 'b'): 15.0, ('b', 'c'): 6.0, ('c', 'd'): 1.0}

        With one number for each pair:

        >>> oracle.flows(["a", "d"], ["b", "c"], [10, 5])
        array([10.,  0.,  5.])
        """
        skip_unreachable = checked_flag("skip_unreachable", skip_unreachable)
        edge_list = self._edge_list()
        vertex_trips = read_trips(sources, targets, trips, self._nodes)
        try:
            with make_workers(self._n_jobs) as workers:
                by_arc = self._oracle.flows(vertex_trips, workers, skip_unreachable)
        except TooFarError as error:
            require_exact(error.distance)
            source, target = self._nodes.nodes_of(error.pair)
            raise nx.NetworkXNoPath(
                f"No path from {source!r} to {target!r}, but this pair has trips. To leave out "
                "such pairs, pass skip_unreachable=True."
            ) from None
        return edge_list.flows_by_edge(by_arc, self._input.edges)

    def reweighted(self, lengths: Any) -> Self:
        """Return an oracle for new lengths of the same edges. This one stays as it is.

        The two oracles share all that does not depend on the lengths. That saves most of a build on
        roads, and about half of it on a raster. It takes about as long for one edge as for all.

        Parameters
        ----------
        lengths : array_like, mapping or pandas Series
            One length for each edge, in the order of `edges`. Or a mapping from some edges to their
            lengths, in which case the other edges keep theirs. An edge is ``(u, v)``, or in a
            multigraph ``(u, v, key)``, and an undirected one may be named from either end. A Series
            is such a mapping, so its labels must be edges.

            For a `TableGraph` of a pandas table, a Series may instead have the labels of the
            table's rows, or of some of them. Other tables have no labels, so pass an array, or a
            column of Polars or Arrow. Labels that can be read in two ways that differ are an error.

            A length of ``math.inf`` closes an edge, which a later call can open again. Of parallel
            edges, paths take whichever is the lightest now, with its carried values.

        Returns
        -------
        DistanceOracle
            Its distances are ints if the new finite lengths are integers, and if either they
            replace all the old ones or the distances were ints before.

        Raises
        ------
        NetworkXError
            If an edge is not in `edges`, or a length is negative or no number. Also if the graph is
            an emulator, which lacks the detours that new lengths call for.
        ValueError
            If an array does not have one length for each edge, or the labels do not fit.

        Examples
        --------
        >>> oracle = nxp.DistanceOracle(nx.cycle_graph(5))
        >>> closed = oracle.reweighted({(0, 1): float("inf")})
        >>> oracle.path(0, 1), closed.path(0, 1)
        ([0, 1], [0, 4, 3, 2, 1])
        >>> oracle.reweighted(np.full(len(oracle.edges), 2.5)).distance(0, 2)
        5.0
        """
        if self._nodes.is_inner is not None:
            raise nx.NetworkXError(
                "This oracle was built on an emulator, which lacks the detours that other lengths "
                "call for. Build the oracle on the original graph."
            )
        edge_list = self._edge_list()
        changed, new_lengths = read_new_lengths(lengths, edge_list)
        edges = edge_list.with_lengths(self._input.edges, changed, new_lengths)
        stored = self._input._replace(edges=edges)
        with make_workers(self._n_jobs) as workers:
            oracle = self._oracle.reweighted(stored.network(), workers)
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        other._set_up(stored, oracle)
        return other

    def __repr__(self) -> str:
        size = f"{len(self._nodes):,} nodes and {len(self._oracle.graph.head):,} arcs"
        return f"<DistanceOracle of {size}, by method {self._oracle.method!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return to_snapshot(self._input) | {"n_jobs": self._n_jobs}

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = from_snapshot(state)
        self._n_jobs = state["n_jobs"]
        with make_workers(self._n_jobs) as workers:
            self._set_up(stored, make_oracle(stored.network(), workers))

    def _set_up(self, stored: OracleInput, oracle: Oracle) -> None:
        self._input = stored
        self._nodes = stored.nodes
        self._oracle = oracle
        self._is_integral = oracle.network.traits.is_integral
        self._may_overflow = oracle.network.traits.may_overflow
        self._carried = {
            name: Sums(oracle, stored.edges.arc_values(name), name) for name in stored.edges.carried
        }
        self._keys: Array | None = None

    def _edge_list(self) -> EdgeList:
        if self._input.edge_list is None:
            raise ValueError(
                "This DistanceOracle has no list of its edges. If it was stored by release 0.3 or "
                "earlier, build the oracle again from its graph. If that graph is an undirected "
                "view that shows a parallel edge from one end only, pass G.to_directed()."
            )
        return self._input.edge_list

    def _sums(self, name: Any) -> Sums:
        if not (isinstance(name, Hashable) and name in self._carried):
            raise ValueError(
                f"sum_of takes one of the names in carry={list(self._carried)}, not {name!r}. "
                "Build the oracle with each name that you need in carry."
            )
        return self._carried[name]

    def _path(self, source: Node, target: Node) -> Ints:
        if self._may_overflow:
            self.distance(source, target)  # raises unless it is exact, and so the path is shortest
        start, end = self._nodes.pair(source, target)
        path = self._oracle.path(start, end)
        if path is None:
            raise _no_path(source, target)
        return path

    def _pairs(
        self, sources: Iterable[Node], targets: Iterable[Node], workers: Workers
    ) -> tuple[Ints, Ints]:
        """Return the vertices of pairs whose paths are wanted. Their distances must be exact."""
        starts, ends = self._nodes.pairs(sources, targets)
        if self._may_overflow:
            self._exact(self._oracle.distances(starts, ends, workers))
        return starts, ends

    def _arc_keys(self) -> Array | None:
        """Return the keys for `edges_along`. Threads that come at once may each make the array."""
        if self._input.has_lost_keys:
            raise ValueError(
                "This DistanceOracle was stored in format version 1, which does not say whether "
                "its edges have keys. Build the oracle again from its graph."
            )
        if self._keys is None:
            keys = self._input.edges.arc_keys()
            self._keys = None if keys is None else name_array(keys.tolist())
        return self._keys

    def _exact(self, distances: Array) -> Array:
        """Return the distances, unless one is an integer that is too large to be exact."""
        if self._may_overflow:
            require_all_exact(distances)
        return distances

    def _require_exact_matrix(self, sources: Ints, targets: Ints, workers: Workers) -> None:
        if self._may_overflow:
            matrix, rows, columns = self._oracle.rectangle(sources, targets)
            each_block(matrix, rows, columns, lambda _, __, part: require_all_exact(part), workers)


def _no_path(source: Node, target: Node) -> nx.NetworkXNoPath:
    return nx.NetworkXNoPath(f"No path from {source!r} to {target!r}.")
