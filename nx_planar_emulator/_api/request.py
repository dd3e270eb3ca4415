"""The arguments that say which distance matrix is wanted."""

from typing import Any

import networkx as nx
import numpy as np

from .._convert.cache import read_cached
from .._convert.embeddings import require_planar, topology_of
from .._convert.emulators import warn_if_emulator
from .._convert.limits import check_size
from .._convert.nodes import node_list
from .._convert.sparse import check_sparse, is_sparse, read_sparse, row_numbers
from .._distances.choice import make_oracle
from .._distances.oracles import Oracle
from .._graph.arrays import Ints, ints, joined
from .._planar.topology import Topology
from .._runtime.workers import Workers
from .arguments import check_graph, check_method


class MatrixRequest:
    """Checks the arguments, which is quick, and knows the shape before the graph is read."""

    def __init__(
        self,
        G: Any,
        terminals: Any,
        targets: Any,
        embedding: nx.PlanarEmbedding | None,
        method: str,
    ) -> None:
        check_method(method, ("auto", "bfs", "separators"))
        self._G, self._embedding, self._method = G, embedding, method
        self._rows: Any
        if is_sparse(G):
            if embedding is not None:
                raise ValueError("embedding goes with a NetworkX graph, not with a sparse array.")
            check_sparse(G)
            self._rows = row_numbers(G, terminals, "terminal")
            self._columns = self._rows if targets is None else row_numbers(G, targets, "target")
        else:
            check_graph(G)
            warn_if_emulator(G)
            check_size(len(G), 0)
            self._rows = list(G) if terminals is None else node_list(G, terminals)
            self._columns = self._rows if targets is None else node_list(G, targets, "target")
        self.shape = len(self._rows), len(self._columns)

    def prepare(self, searches: int, workers: Workers) -> tuple[Oracle, Ints, Ints]:
        """Return an oracle, and its places for the rows and the columns."""
        if is_sparse(self._G):
            topology, both = Topology(read_sparse(self._G)), joined([self._rows, self._columns])
        else:
            indexed = read_cached(self._G)
            topology = topology_of(self._G, indexed, self._embedding)
            both = indexed.vertices(self._G, self._rows + self._columns)
        if self._method == "separators":
            require_planar(topology, self._method)
        vertices, places = np.unique(both, return_inverse=True)
        rows, columns = np.split(ints(places), [self.shape[0]])
        return make_oracle(topology, vertices, searches, self._method, workers), rows, columns
