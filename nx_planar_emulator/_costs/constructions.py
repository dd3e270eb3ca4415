"""The choice among the emulator constructions, and among their stages.

Costs are rough nanoseconds on one thread. No decision here depends on the number of threads or on
what is cached, because the emulator must be the same in every run.
"""

import math
from functools import partial
from typing import NamedTuple

from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from .._engines.network import Network, Topology
from .._graph.arrays import Ints, indices
from .._runtime.workers import Workers
from .rates import DIJKSTRA, Job, Rate
from .trees import cheaper_tree, is_open_grid, sweeps_cost, tree_for_sweeps

#: Routing takes time for each pair, so it needs at least this many vertices for each terminal.
ROUTED_VERTICES_PER_TERMINAL = 100
#: "auto" tries the paper's construction on an emulator with more than this many times sqrt(kn)
#: arcs. Any constant gives "auto" the paper's bound. On grids and meshes "slices" measures above
#: this one, so a lower constant would only waste time.
SLICES_FLOOR = 8

#: Up to this many terminals, a search from each marks their paths sooner than a hierarchy does.
SEARCHED_TERMINALS = 8
#: Vertex removal on a whole graph costs about as much as this many searches of it.
REMOVAL_IN_SEARCHES = 60
#: Marking takes this many times as long as the sweeps of a distance matrix.
MARKING_FACTOR = 1.5
#: The graph's own links polish better than shortcuts, unless they are this many times as many.
MOST_SURPLUS = 1.5

#: One of Dijkstra's searches in an emulator, with the pass that then finds the tight arcs.
SEARCH_FOR_TIGHT_ARCS = Rate(45, 5)
#: By default, a round of polishing that drops more than this share of the links gets another.
GAINFUL_SHARE = 0.1
#: With more links than this for each vertex it does not, because the hierarchy then costs too much.
DENSE_LINKS_PER_VERTEX = 32

#: With more terminals than this, "contracted" divides the graph into parts.
MOST_TERMINALS_AT_ONCE = 10_000
#: The parts are given up if their border has more vertices than this share of the terminals.
LONGEST_BORDER = 0.25
#: Polishing gains only a few percent once vertex removal has left so few links for each terminal.
SPARSE_LINKS_PER_TERMINAL = 3.5
#: Without parts, polishing so many terminals takes far longer, and this many links count as few.
FEW_LINKS_PER_TERMINAL = 12

#: What polishing costs for one link and one terminal.
POLISHED_LINK = 4
#: The parts of "routed" gain little from being polished again, so their union gets only this long.
LONGEST_POLISHING_OF_UNION = 2**32


class Choice(NamedTuple):
    method: str
    reason: str  # for the log; it completes a sentence that ends in "because"


def is_papers_case(network: Network) -> bool:
    """Tell whether the distances are hop counts in an undirected planar graph."""
    return network.counts_hops and network.topology.plane is not None


def first_construction(network: Network, terminal_count: int) -> Choice:
    """Choose the construction that "auto" tries first.

    An open grid has large separators, which make the hierarchy of "contracted" dear. On any other
    graph that method is faster than "routed", and leaves no more arcs.
    """
    graph = network.topology.arcs
    has_few_terminals = ROUTED_VERTICES_PER_TERMINAL * terminal_count <= graph.n
    if has_few_terminals and is_open_grid(graph) and is_papers_case(network):
        return Choice("routed", "these are hop counts among few nodes of an open grid")
    return Choice("contracted", "these are not hop counts among few nodes of an open planar grid")


def slices_may_be_smaller(network: Network, terminal_count: int, arc_count: int) -> bool:
    """Tell whether the paper's construction might beat an emulator with so many arcs."""
    floor = SLICES_FLOOR * math.sqrt(terminal_count * network.topology.arcs.n)
    return arc_count > floor and is_papers_case(network)


def marks_by_searches(terminal_count: int) -> bool:
    """Tell whether the terminals are so few that no hierarchy pays, whatever the graph."""
    return terminal_count <= SEARCHED_TERMINALS


def first_tree_for_marking(topology: Topology, terminals: Ints) -> EliminationTree | None:
    """Return an elimination tree if marking costs less than reducing the whole graph.

    To reduce the whole graph is to remove vertices from it, and then to search it from each
    terminal for polishing. No length is needed to tell.
    """
    if marks_by_searches(len(terminals)):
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
    searches_cost = terminal_count * SEARCH_FOR_TIGHT_ARCS.of(emulator.arcs)
    job = Job(indices(emulator.arcs.n), terminal_count)
    tree = tree_for_sweeps(emulator, job, searches_cost)
    if tree is None:
        return None
    sides = 2 if emulator.is_directed else 1
    return cheaper_tree(emulator, tree, partial(sweeps_cost, job, sides), workers)


def polishes_again(links_before: int, links_after: int, vertex_count: int) -> bool:
    """Tell whether a round of polishing has gained so much that another is likely to pay."""
    has_gained_much = links_after < (1 - GAINFUL_SHARE) * links_before
    return has_gained_much and links_after <= DENSE_LINKS_PER_VERTEX * vertex_count


def tries_parts(terminal_count: int) -> bool:
    """Tell whether the terminals are so many that all their pairs would take too long."""
    return terminal_count > MOST_TERMINALS_AT_ONCE


def is_short_border(border_count: int, terminal_count: int) -> bool:
    """Tell whether a border adds so few terminals that the emulator grows only a little."""
    return border_count <= LONGEST_BORDER * terminal_count


def polishes_part(terminal_count: int, link_count: int) -> bool:
    """Tell whether vertex removal has left enough links in a part for polishing to pay."""
    return link_count > SPARSE_LINKS_PER_TERMINAL * terminal_count


def polishes_without_parts(terminal_count: int, link_count: int) -> bool:
    """Tell the same of a whole graph with very many terminals, which has no short border."""
    return link_count >= FEW_LINKS_PER_TERMINAL * terminal_count


def polishes_union(terminal_count: int, link_count: int) -> bool:
    """Tell whether to polish the union of the parts of a routed emulator."""
    return POLISHED_LINK * terminal_count * link_count <= LONGEST_POLISHING_OF_UNION


def skips_routing(terminal_count: int, vertex_count: int, few_terminals: int) -> bool:
    """Tell whether the terminals are many, and most of the vertices.

    Routing takes time for each pair of them, and would save few of the graph's edges.
    """
    return terminal_count > max(few_terminals, vertex_count // 2)


def routes_part(terminal_count: int, vertex_count: int) -> bool:
    """Tell whether a part has enough vertices that are not terminals for routing to pay."""
    return 2 * terminal_count < vertex_count
