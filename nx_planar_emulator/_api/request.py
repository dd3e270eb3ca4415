"""The arguments that say which distances are wanted, shared by the dicts and the matrices."""

from typing import Any

import networkx as nx
import numpy as np

from .._emulators.methods import slices_matrix
from .._graph.arrays import Ints, ints, joined
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._runtime.workers import Workers
from .._solvers.costs import Job
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.matrix.preparation import make_matrix
from .arguments import check_method, require_applicable

METHODS = ("auto", "bfs", "dijkstra", "separators", "elimination")


class Request:
    """A checked request for distances from some nodes to others.

    Making one is quick, since it does not read the graph. So a caller knows the `shape`, and can
    refuse a result that is too large, before any real work is done.
    """

    def __init__(
        self,
        G: Any,
        terminals: Any,
        *,
        targets: Any = None,
        weight: Any,
        directed: bool,
        embedding: nx.PlanarEmbedding | None,
        method: str,
        choices: tuple[str, ...] = METHODS,
    ) -> None:
        self.graph = graph_input(G, Needs(weight), embedding, directed=directed)
        check_method(method, choices)
        self._method = method
        self.rows = self.graph.listed(terminals)
        self.columns = self.rows if targets is None else self.graph.listed(targets, "target")
        self.shape = len(self.rows), len(self.columns)

    def prepare(self, searches: int, workers: Workers) -> tuple[DistanceMatrix, Ints, Ints]:
        """Return a matrix over the distinct nodes, and the index in it of each row and column.

        ``searches`` is how many searches would answer the request, which bears on the method.
        """
        vertices = self.graph.vertices(self.rows + self.columns)
        height = len(self.rows)
        terminals, rows, columns = distinct_terminals(vertices[:height], vertices[height:])
        return self.matrix(Job(terminals, searches), workers), rows, columns

    def matrix(self, job: Job, workers: Workers) -> DistanceMatrix:
        """Read the graph, and do all that the method needs before it can compute blocks."""
        graph = self.graph
        require_applicable(self._method, graph)
        if self._method == "emulator":
            return slices_matrix(graph.network(), job.terminals, workers)
        return make_matrix(graph.network(), job, self._method, workers)


def distinct_terminals(rows: Ints, columns: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the distinct vertices of both lists, and each list as indices into those.

    >>> [part.tolist() for part in distinct_terminals(ints([7, 3]), ints([3, 9, 3]))]
    [[3, 7, 9], [1, 0], [0, 2, 0]]
    """
    vertices, index = np.unique(joined([rows, columns]), return_inverse=True)
    return vertices, ints(index[: len(rows)]), ints(index[len(rows) :])
