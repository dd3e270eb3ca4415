"""The choice among the emulator constructions, and among their stages.

Costs are rough nanoseconds on one thread. No decision here depends on the number of threads or on
what is cached, because the emulator must be the same in every run.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from .._engines.network import Network, Topology
from .._graph.arrays import Ints, indices
from .._runtime.workers import Workers
from .rates import DIJKSTRA, Job
from .trees import cheaper_tree, sweeps_cost, tree_for_sweeps

#: A graph is an *open grid* if this share of its vertices have four neighbours.
OPEN_GRID_SHARE = 0.9
#: A graph with fewer vertices than this is routed quickly, whatever its shape.
FEW_VERTICES = 2**14
#: "auto" tries the paper's construction on an emulator with more than this many times sqrt(kn)
#: arcs. Any constant gives "auto" the paper's bound. On grids and meshes "slices" measures above
#: this one, so a lower constant would only waste time.
SLICES_FLOOR = 8

#: Vertex removal on a whole graph costs about as much as this many searches of it.
REMOVAL_IN_SEARCHES = 60
#: Marking takes this many times as long as the sweeps of a distance matrix.
MARKING_FACTOR = 1.5
#: The graph's own links polish better than shortcuts, unless they are this many times as many.
MOST_SURPLUS = 1.5

#: By default, a round of polishing that drops more than this share of the links gets another.
GAINFUL_SHARE = 0.1

#: What polishing costs for one link and one terminal.
POLISHED_LINK = 32
#: Polishing that costs more than this, about a minute, is left out if few links remain without it.
LONG_POLISHING = 2**36
#: So many links for each terminal count as few.
FEW_LINKS_PER_TERMINAL = 12
#: Parts that were polished one by one gain little more, so their union gets only this long.
LONGEST_POLISHING_OF_UNION = 2**33


class Choice(NamedTuple):
    method: str
    reason: str  # for the log; it completes a sentence that ends in "because"


def is_papers_case(network: Network) -> bool:
    """Tell whether the distances are hop counts in an undirected planar graph."""
    return network.counts_hops and network.topology.plane is not None


def first_construction(network: Network) -> Choice:
    """Choose the construction that "auto" tries first.

    Routing gains from ties, which abound in an open grid. On any other graph that is not small,
    "contracted" is faster and leaves no more arcs.
    """
    if not is_papers_case(network):
        return Choice("contracted", "these are not hop counts in a planar graph")
    graph = network.topology.arcs
    is_open_grid = np.count_nonzero(np.diff(graph.start) == 4) >= OPEN_GRID_SHARE * graph.n
    if is_open_grid or graph.n < FEW_VERTICES:
        return Choice("routed", "the graph is small or an open grid")
    return Choice("contracted", "the graph is not small or an open grid")


def slices_may_be_smaller(network: Network, terminal_count: int, arc_count: int) -> bool:
    """Tell whether the paper's construction might beat an emulator with so many arcs."""
    floor = SLICES_FLOOR * math.sqrt(terminal_count * network.topology.arcs.n)
    return is_papers_case(network) and arc_count > floor


def first_tree_for_marking(topology: Topology, terminals: Ints) -> EliminationTree | None:
    """Return an elimination tree if marking costs less than reducing the whole graph.

    To reduce the whole graph is to remove vertices from it, and then to search it from each
    terminal for polishing. No length is needed to tell.
    """
    if len(terminals) <= 1:
        return None
    reduction_cost = (REMOVAL_IN_SEARCHES + len(terminals)) * DIJKSTRA.of(topology.arcs)
    return tree_for_sweeps(topology, Job(terminals, len(terminals)), reduction_cost)


def tree_for_marking(network: Network, terminals: Ints, workers: Workers) -> EliminationTree | None:
    """Return `first_tree_for_marking`, or a tree from nested dissection where that pays."""
    topology = network.topology
    job = Job(terminals, len(terminals))
    tree = first_tree_for_marking(topology, terminals)
    if tree is None:
        return None
    tables = 2 * network.traits.sides  # each side has lengths and middles

    def marking_cost(candidate: EliminationTree) -> float:
        return MARKING_FACTOR * sweeps_cost(job, tables, candidate)

    return cheaper_tree(topology, tree, marking_cost, workers)


def prefers_original_links(original_count: int, shortcut_count: int) -> bool:
    """Choose which form of the marked paths to polish, by their links after cheap removals."""
    return original_count <= MOST_SURPLUS * shortcut_count


def tree_for_polishing(
    emulator: Topology, terminal_count: int, workers: Workers
) -> EliminationTree | None:
    """Return the emulator's elimination tree, if sweeps of it cost less than searches."""
    searches_cost = terminal_count * DIJKSTRA.of(emulator.arcs)
    job = Job(indices(emulator.arcs.n), terminal_count)
    tree = tree_for_sweeps(emulator, job, searches_cost)
    if tree is None:
        return None
    sides = 2 if emulator.is_directed else 1
    return cheaper_tree(emulator, tree, partial(sweeps_cost, job, sides), workers)


def polishes_again(links_before: int, links_after: int) -> bool:
    """Tell whether a round of polishing has gained so much that another is likely to pay."""
    return links_after < (1 - GAINFUL_SHARE) * links_before


def polishing_cost(terminal_count: int, link_count: int) -> float:
    return POLISHED_LINK * terminal_count * link_count


def may_skip_polishing(terminal_count: int) -> bool:
    """Tell whether the terminals are so many that `skips_polishing` can hold."""
    few_links = FEW_LINKS_PER_TERMINAL * terminal_count
    return polishing_cost(terminal_count, few_links) > LONG_POLISHING


def skips_polishing(terminal_count: int, link_count: int) -> bool:
    """Tell whether vertex removal alone has left few links, which would take long to polish."""
    are_few = link_count < FEW_LINKS_PER_TERMINAL * terminal_count
    return are_few and polishing_cost(terminal_count, link_count) > LONG_POLISHING


def polishes_union(terminal_count: int, link_count: int) -> bool:
    """Tell whether to polish the union of the parts of a routed emulator."""
    return polishing_cost(terminal_count, link_count) <= LONGEST_POLISHING_OF_UNION


def skips_routing(terminal_count: int, vertex_count: int, few_terminals: int) -> bool:
    """Tell whether the terminals are many, and most of the vertices.

    Routing takes time for each pair of them, and would save few of the graph's edges.
    """
    return terminal_count > max(few_terminals, vertex_count // 2)


def routes_part(terminal_count: int, vertex_count: int) -> bool:
    """Tell whether a part has enough vertices that are not terminals for routing to pay."""
    return 2 * terminal_count < vertex_count
