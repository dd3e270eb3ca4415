"""A distance preserver: the graph's own arcs on one shortest path for each pair of terminals.

*Marking* (``contracted.py``) finds such paths in a contraction hierarchy, at
about the cost of a distance matrix. Where shortest paths are unique, no fewer arcs will do. Where
many tie, as on a grid, marking shares shortcuts among the pairs, but two different shortcuts may
still run side by side. Then the paths are chosen again among the marked arcs, as in
``reducer/polishing.py``. That choice sees the graph's own arcs, and so it drops up to half of the
marked ones.

Where a hierarchy would cost too much, polishing's choice of paths runs on the whole graph.

All of that takes time for each pair. So a long, thin graph with many terminals is divided as in
``parts.py``, and its preserver is the union of those of the parts. That union may
have a few paths to the border that no pair needs, so the border must be very short.
"""

from functools import partial

import numpy as np

from .._engines.network import Network, network_of_arcs
from .._graph.arrays import Ints
from .._graph.dijkstra import Dijkstra
from .._graph.tolerances import Traits
from .._graph.weighted import Links, compacted, union
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .contracted import first_tree_for_marking, marked_links, tree_for_marking
from .parts import Part, divided
from .reducer.polishing import links_on_chosen_paths

#: Searches from at most this many terminals show whether shortest paths often tie.
SAMPLED_TERMINALS = 4
#: Ties are common if shortest paths enter more than this share of the vertices by several arcs.
#: With fewer ties there is little to drop.
TIED_SHARE = 0.01
#: A part has at most this many terminals, apart from its border.
THIN_PART_TERMINALS = 1000
#: A graph is divided only if that gives at least this many parts,
FEWEST_PARTS = 4
#: and if their border has no more vertices than this share of the terminals.
LONGEST_THIN_BORDER = 0.04
#: A graph is thin if no vertex has more heads than this in the elimination tree.
THIN_HEADS = 16


def preserver_arcs(network: Network, terminals: Ints, workers: Workers) -> Links:
    """Return the arcs, without repeats. In a symmetric network each comes with its opposite."""
    parts = _parts_if_thin(network, terminals)
    if parts is None:
        return _undivided_preserver(network, terminals, workers)
    return union(list(workers.map(partial(_preserver_of_part, network.traits), parts)))


def _parts_if_thin(network: Network, terminals: Ints) -> list[Part] | None:
    """Divide a thin graph with many terminals, if its parts then have a very short border."""
    if len(terminals) < FEWEST_PARTS * THIN_PART_TERMINALS:
        return None
    tree = first_tree_for_marking(network.topology, terminals)
    if tree is None or tree.arc_counts().max() > THIN_HEADS:
        return None
    return divided(network.links(), terminals, tree.rank, THIN_PART_TERMINALS, LONGEST_THIN_BORDER)


def _preserver_of_part(traits: Traits, part: Part) -> Links:
    links, terminals = part
    if links.size == 0:
        return links
    original_vertex, links, terminals = compacted(links, terminals)
    arcs = links.both_ways() if traits.is_symmetric else links
    network = network_of_arcs(arcs, len(original_vertex), traits)
    return _undivided_preserver(network, terminals, Workers()).renamed(original_vertex)


def _undivided_preserver(network: Network, terminals: Ints, workers: Workers) -> Links:
    traits = network.traits
    tree = tree_for_marking(network, terminals, workers)
    if tree is None:
        logger.info("Preserver by method 'dijkstra', because a hierarchy would cost more.")
        links = links_on_chosen_paths(network.links(), terminals, traits, workers)
    else:
        logger.info("Preserver by method 'elimination', because it costs less than searches.")
        _, links = marked_links(network, tree, terminals, workers)
        if traits.is_symmetric:
            links = links.lightest_edges()
        if _ties_are_common(links, terminals, traits):
            links = links_on_chosen_paths(links, terminals, traits, workers)
    return links.both_ways() if traits.is_symmetric else links


def _ties_are_common(links: Links, terminals: Ints, traits: Traits) -> bool:
    """Tell whether shortest paths from a few terminals often reach a vertex by two arcs."""
    original_vertex, links, terminals = compacted(links, terminals)
    arcs = links.both_ways() if traits.is_symmetric else links
    graph, _ = arcs.adjacency(len(original_vertex))
    dijkstra = Dijkstra(graph)
    reached_count = 0
    tied_count = 0
    for source in terminals[:: len(terminals) // SAMPLED_TERMINALS + 1]:
        reached_count += len(dijkstra.search(source))
        to_tail = dijkstra.distance[arcs.tail]
        to_head = dijkstra.distance[arcs.head]
        is_tight = to_tail + arcs.weight <= to_head * (1 + traits.tie_tolerance)
        is_tight &= to_tail < to_head  # this leaves out lengths of 0, and vertices out of reach
        tight_arcs_into = np.bincount(arcs.head[is_tight])
        tied_count += (tight_arcs_into > 1).sum()
    return tied_count > TIED_SHARE * reached_count
