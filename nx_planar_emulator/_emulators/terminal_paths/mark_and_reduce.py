"""The method "contracted" from end to end.

1. Sweeps of a contraction hierarchy mark one shortest path for each pair of terminals. For a
   handful of terminals, a search from each does that. A graph without small separators has no
   cheap hierarchy, and there the whole graph goes on instead.
2. Vertex removal replaces inner vertices by shortcuts, where that adds no link.
3. Polishing drops the links that no pair needs.

The first and the last step take time for each pair of terminals. ``in_parts.py`` avoids that where
the terminals are very many.
"""

from ..._engines.network import Network
from ..._graph.arrays import Ints
from ..._graph.weighted import Links
from ..._runtime.workers import Workers
from ..reducer.polishing import links_on_chosen_paths, polished
from ..reducer.vertex_removal import LOW_DEGREE_LIMITS, remove_vertices
from .in_parts import divided, reduced_in_parts
from .marked_links import SEARCHED_TERMINALS, first_tree_for_marking, marked_links, tree_for_marking

#: With more terminals than this, "contracted" divides the graph into parts.
MOST_TERMINALS_AT_ONCE = 10_000
#: A part has at most this many terminals, apart from its border.
PART_TERMINALS = 8000
#: The parts are given up if their border has more vertices than this share of the terminals.
LONGEST_BORDER = 0.25
#: Without parts, polishing so many terminals takes long. It is left out if vertex removal leaves
#: fewer links than this for each terminal.
FEW_LINKS_PER_TERMINAL = 12
#: The graph's own links polish better than shortcuts, unless they are this many times as many.
MOST_SURPLUS = 1.5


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
    tree = first_tree_for_marking(network.topology, terminals)
    if tree is not None:
        division = divided(network.links(), terminals, tree.rank, PART_TERMINALS)
        if division.is_border.sum() <= LONGEST_BORDER * len(terminals):
            return reduced_in_parts(division, terminals, network.traits, polish, workers)
    links = remove_vertices(network.links(), terminals, network.traits)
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
    shortcuts, original = workers.map(remove, [marked.shortcuts, marked.original])
    return original if original.size <= MOST_SURPLUS * shortcuts.size else shortcuts
