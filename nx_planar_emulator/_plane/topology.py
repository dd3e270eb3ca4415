"""A graph, with what has been found out about its planarity."""

from .graph import Graph, PlaneGraph
from .planarity import embed


class Topology:
    """Holds a graph, and finds an embedding the first time that one is asked for."""

    def __init__(self, graph: Graph, plane: PlaneGraph | None = None) -> None:
        self.graph = graph
        self.is_tested = plane is not None
        self._plane = plane

    @property
    def plane(self) -> PlaneGraph | None:
        """The embedding, or None if the graph is not planar."""
        if not self.is_tested:
            self._plane = embed(self.graph)
            self.is_tested = True
        return self._plane
