"""A graph, with what has been found out about its planarity."""

import operator

from .._graph.arrays import Graph
from .overpasses import Allowance, Planarized, planarize
from .planarity import embed
from .plane import PlaneGraph


class Topology:
    """Holds a graph, and finds an embedding the first time that one is asked for."""

    def __init__(self, graph: Graph, plane: PlaneGraph | None = None) -> None:
        self.graph = graph
        self.is_tested = plane is not None
        self._plane = plane
        self._planarized: Planarized | None = None
        self._sufficient = Allowance(0, 0, 0)

    @property
    def plane(self) -> PlaneGraph | None:
        """The embedding, or None if the graph is not planar."""
        if not self.is_tested:
            self._plane = embed(self.graph)
            self.is_tested = True
        return self._plane

    def planarized(self, allowance: Allowance) -> Planarized | None:
        """For a graph that is not planar, return it without a few edges, if those can be found.

        An earlier success is reused only where a new search would repeat it.
        """
        if self._planarized is None or not all(map(operator.ge, allowance, self._sufficient)):
            found = planarize(self.graph, allowance)
            if found is None:
                return None
            self._sufficient, self._planarized = allowance, found
        return self._planarized
