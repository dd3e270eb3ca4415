"""What the basic steps cost, for the choices among methods. This module is arithmetic alone.

A cost is a rough number of nanoseconds on one thread. Only ratios between costs matter, so the
numbers hold on faster and slower machines alike. No choice reads a clock, because the method
decides how floats round, and the same call must give the same result on every run. For the same
reason, every choice assumes `THREADS` threads, and that no earlier call has cached anything.
"""

import math
from typing import NamedTuple

from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree, with_ancestors
from .._graph.arrays import Adjacency, Ints
from .._runtime.vectors import WIDTH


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


THREADS = 2
#: What the interpreter adds to one call of an engine.
CALL_COST = 1e6

# Plain searches of a whole graph.
BFS = Rate(7, 1.8)
DIJKSTRA = Rate(45, 3)
#: One of Dijkstra's searches in an emulator, with the pass that then finds the tight arcs.
SEARCH_FOR_TIGHT_ARCS = Rate(45, 5)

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


def sweeps_cost(job: Job, sides: int, tree: EliminationTree) -> float:
    """Return the cost of customizing so many sides for the job's terminals, and of its sweeps."""
    arc_counts = tree.arc_counts()
    swept_counts = arc_counts[with_ancestors(tree.ancestry, tree.rank[job.terminals])]
    additions = float(arc_counts @ arc_counts + swept_counts @ swept_counts) / 2
    customization = ADDITION * additions + STORED_ARC * arc_counts.sum()
    sweeps_per_thread = math.ceil(job.searches / WIDTH / THREADS)
    return sides * customization + SWEPT_ARC * swept_counts.sum() * sweeps_per_thread


def arcs_of_a_climb(tree: EliminationTree) -> float:
    """Estimate the arcs on the longest way up the tree. A query takes about 1 ns for each."""
    return tree.height * int(tree.arc_counts().max(initial=0)) / 2
