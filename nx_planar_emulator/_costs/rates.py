"""What the basic steps cost, in nanoseconds on one thread."""

from typing import NamedTuple

from .._graph.arrays import Adjacency, Ints


class Rate(NamedTuple):
    """The cost of one pass over a graph, for each of its vertices and for each of its darts."""

    vertex: float
    dart: float

    def of(self, graph: Adjacency) -> float:
        """Return the cost of the pass over this graph."""
        return self.vertex * graph.n + self.dart * len(graph.head)


class Job(NamedTuple):
    """The size of a request for distances."""

    terminals: Ints  # the distinct vertices that are sources or targets
    searches: int  # how many plain searches would answer it
    is_summed: bool = False  # whether only row totals are wanted, which sweeps give without a block


#: Importing Numba, and loading the compiled kernels from disk.
LOADING_COST = 4e8
#: Setting up a public call on a small graph, once the kernels are loaded.
SETUP_COST = 1.5e6
#: What the interpreter adds to one call of an engine.
CALL_COST = 1e6

# Plain searches of a whole graph.
BFS = Rate(7, 1.8)
DIJKSTRA = Rate(45, 3)

# The contraction hierarchy.
#: Finding a minimum degree order, and its elimination tree.
ORDERING = Rate(200, 70)
#: Finding a nested dissection order, and its elimination tree.
DISSECTION = Rate(600, 250)
#: The part of customization that follows the size of the graph, and not that of the hierarchy.
CUSTOMIZATION = Rate(100, 10)
#: One addition in the vector code of customization, or of a query for a pair.
ADDITION = 0.06
#: Storing one arc of the hierarchy.
STORED_ARC = 4
#: Relaxing one arc in all lanes of a sweep.
SWEPT_ARC = 1.5

# The planar distance labels.
#: Finding a planar embedding.
EMBEDDING = Rate(0, 50)
#: The searches in the smallest pieces of the separator recursion.
LEAVES = Rate(0, 70)
#: One level of that recursion.
LEVEL = Rate(0, 50)
#: What the interpreter adds to that recursion for each terminal.
TERMINAL_COST = 12_000
