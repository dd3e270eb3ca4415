"""The method "contracted": the terminals' shortest paths, made smaller. It takes any lengths.

1. Sweeps of a contraction hierarchy mark one shortest path for each pair of terminals. For a
   handful of terminals, a search from each does that. A graph without small separators has no
   cheap hierarchy, and there the whole graph goes on instead.
2. Vertex removal replaces inner vertices by shortcuts, where that adds no link.
3. Polishing drops the links that no pair needs.

The first and the last step take time for each pair of terminals. ``parts.py`` avoids that where
the terminals are very many.
"""

import numpy as np

from .._engines.hierarchy.customization.customize import customize
from .._engines.hierarchy.customization.hierarchy import Side
from .._engines.hierarchy.customization.shortcuts import ArcsToUnpack, original_arcs_under
from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from .._engines.hierarchy.queries.marking import marked_arcs
from .._engines.network import Network, Topology
from .._graph.arrays import Bools, Ints, ints
from .._graph.weighted import Links, union
from .._runtime.workers import Workers
from .._solvers.costs import DIJKSTRA, Job, cheaper_tree, sweeps_cost, tree_for_sweeps
from .parts import Part, divided
from .reducer.polishing import links_on_chosen_paths, polished
from .reducer.vertex_removal import LOW_DEGREE_LIMITS, remove_vertices

#: With more terminals than this, "contracted" divides the graph into parts.
MOST_TERMINALS_AT_ONCE = 10_000
#: A part has at most this many terminals, apart from its border.
PART_TERMINALS = 8000
#: The parts are given up if their border has more vertices than this share of the terminals.
LONGEST_BORDER = 0.25
#: Polishing gains only a few percent once vertex removal has left so few links for each terminal.
SPARSE_LINKS_PER_TERMINAL = 3.5
#: Without parts, polishing so many terminals takes long. It is left out if vertex removal leaves
#: fewer links than this for each terminal.
FEW_LINKS_PER_TERMINAL = 12
#: The graph's own links polish better than shortcuts, unless they are this many times as many.
MOST_SURPLUS = 1.5

#: Up to this many terminals, a search from each marks their paths sooner than a hierarchy does.
SEARCHED_TERMINALS = 8
#: Vertex removal on a whole graph costs about as much as this many searches of it.
REMOVAL_IN_SEARCHES = 60
#: Marking takes this many times as long as the sweeps of a distance matrix.
MARKING_FACTOR = 1.5


def contracted_links(
    network: Network, terminals: Ints, polish: int | None, workers: Workers
) -> Links:
    """Return the emulator's arcs, or its edges if the network is symmetric.

    ``polish`` is the number of rounds of polishing, or None for as many as pay.
    """
    workers.progress.stage("Contracting")
    if len(terminals) > MOST_TERMINALS_AT_ONCE:
        links = _without_all_pairs(network, terminals, polish, workers)
        if links is not None:
            return links
    links = _first_emulator(network, terminals, workers)
    if polish == 0:
        return remove_vertices(links, terminals, network.traits)
    return polished(links, terminals, network.traits, polish, workers)


def _without_all_pairs(
    network: Network, terminals: Ints, polish: int | None, workers: Workers
) -> Links | None:
    """Return an emulator from parts, or from vertex removal alone. Return None if it is poor."""
    traits = network.traits

    def reduce_part(part: Part) -> Links:
        links, part_terminals = part
        links = remove_vertices(links, part_terminals, traits)
        if links.size > SPARSE_LINKS_PER_TERMINAL * len(part_terminals):
            return polished(links, part_terminals, traits, polish, Workers())
        return links

    tree = first_tree_for_marking(network.topology, terminals)
    if tree is not None:
        parts = divided(network.links(), terminals, tree.rank, PART_TERMINALS, LONGEST_BORDER)
        if parts is not None:
            # In the union the vertices of the border are inner ones again, and some of them can go.
            return remove_vertices(union(list(workers.map(reduce_part, parts))), terminals, traits)
    links = remove_vertices(network.links(), terminals, traits)
    return links if links.size < FEW_LINKS_PER_TERMINAL * len(terminals) else None


def _first_emulator(network: Network, terminals: Ints, workers: Workers) -> Links:
    """Do step 1, and the cheap part of step 2. Each round of polishing ends with the rest."""

    def remove(links: Links) -> Links:
        return remove_vertices(links, terminals, network.traits, LOW_DEGREE_LIMITS)

    tree = tree_for_marking(network, terminals, workers)
    if tree is None:
        links = network.links()
        if len(terminals) <= SEARCHED_TERMINALS:
            links = links_on_chosen_paths(links, terminals, network.traits, workers)
        return remove(links)
    marked = marked_links(network, tree, terminals, workers)
    workers.progress.stage("Contracting")
    shortcuts, original = workers.map(remove, marked)
    return original if original.size <= MOST_SURPLUS * shortcuts.size else shortcuts


def first_tree_for_marking(topology: Topology, terminals: Ints) -> EliminationTree | None:
    """Return an elimination tree if marking costs less than reducing the whole graph.

    To reduce the whole graph is to remove vertices from it, and then to search it from each
    terminal for polishing. No length is needed to tell.
    """
    if len(terminals) <= SEARCHED_TERMINALS:
        return None
    reduction_cost = (REMOVAL_IN_SEARCHES + len(terminals)) * DIJKSTRA.of(topology.arcs)
    return tree_for_sweeps(topology, Job(terminals, len(terminals)), reduction_cost)


def tree_for_marking(network: Network, terminals: Ints, workers: Workers) -> EliminationTree | None:
    """Return `first_tree_for_marking`, or a tree from nested dissection where that pays."""
    job = Job(terminals, len(terminals))
    tree = first_tree_for_marking(network.topology, terminals)
    if tree is None:
        return None
    tables = 2 * network.traits.sides  # each side has lengths and middles

    def marking_cost(candidate: EliminationTree) -> float:
        return MARKING_FACTOR * sweeps_cost(job, tables, candidate)

    return cheaper_tree(network.topology, tree, marking_cost, workers)


def marked_links(
    network: Network, tree: EliminationTree, terminals: Ints, workers: Workers
) -> tuple[Links, Links]:
    """Mark the terminals' paths in the hierarchy of ``tree``, and return them as two emulators.

    The first has the marked shortcuts, and the second has the graph's own links under those. In a
    symmetric network both have edges, and the second may list an edge in both directions.
    """
    customization = customize(tree, network, workers, terminals=terminals, with_middles=True)
    basic, is_kept = customization
    hierarchy = customization.hierarchy(workers)
    marks = marked_arcs(hierarchy, tree.rank[terminals], network.traits.tie_tolerance, workers)
    shortcuts = _from_lower_to_upper(hierarchy.up, marks[0])
    if hierarchy.up is not hierarchy.down:
        shortcuts = union([shortcuts, _from_lower_to_upper(hierarchy.down, marks[1]).reversed()])
    del hierarchy  # unpacking needs the memory

    # The hierarchy has only the arcs that perfect customization kept, but unpacking numbers all
    # the arcs of basic customization. So the mask of the kept arcs is narrowed to the marked ones.
    for side_is_kept, is_marked in zip(is_kept, marks, strict=True):
        side_is_kept[np.flatnonzero(side_is_kept)] = is_marked
    marked = ArcsToUnpack(tree, basic.middles, is_kept)
    arcs = original_arcs_under(marked, network.inward_arcs(), workers)

    graph = network.forward()
    tails = ints(graph.start.searchsorted(arcs, "right") - 1)
    return shortcuts.renamed(tree.vertex), Links(tails, graph.head[arcs], graph.length[arcs])


def _from_lower_to_upper(side: Side, is_marked: Bools) -> Links:
    """List the marked arcs of one side of a hierarchy, with ranks as their ends."""
    arcs = np.flatnonzero(is_marked)
    lower = ints(side.first.searchsorted(arcs, "right") - 1)
    return Links(lower, side.upper[arcs], side.length[arcs])
