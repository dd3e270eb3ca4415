"""The method "contracted" from end to end.

1. Sweeps of a contraction hierarchy mark one shortest path for each pair of terminals. A graph
   without small separators has no cheap hierarchy, and there the whole graph goes on instead.
2. Vertex removal replaces inner vertices by shortcuts, where that adds no link.
3. Polishing drops the links that no pair needs.
"""

from ..._costs.constructions import (
    may_skip_polishing,
    prefers_original_links,
    skips_polishing,
    tree_for_marking,
)
from ..._engines.network import Network
from ..._graph.arrays import Ints
from ..._graph.traits import Traits
from ..._graph.weighted import Links
from ..._runtime.workers import Workers
from ..reducer.polishing import polished
from ..reducer.vertex_removal import VertexRemoval, remove_vertices
from .marked_links import MarkedLinks, marked_links


def contracted_links(
    network: Network, terminals: Ints, polish: int | None, workers: Workers
) -> Links:
    """Return the emulator's arcs, or its edges if the network is symmetric.

    ``polish`` is the number of rounds of polishing.
    """
    workers.progress.stage("Contracting")
    # Marking and polishing take time for each pair of terminals. With very many terminals it is
    # worth seeing first whether vertex removal alone is enough.
    whole_graph = None
    if may_skip_polishing(len(terminals)):
        whole_graph = remove_vertices(network.links(), terminals, network.traits)
        if skips_polishing(len(terminals), whole_graph.size):
            return whole_graph

    tree = tree_for_marking(network, terminals, workers)
    if tree is not None:
        marked = marked_links(network, tree, terminals, workers)
        links = _reduce_better_form(marked, terminals, network.traits, workers)
    elif whole_graph is not None:
        links = whole_graph
    else:
        links = remove_vertices(network.links(), terminals, network.traits)
    return polished(links, terminals, network.traits, polish, workers)


def _reduce_better_form(
    marked: MarkedLinks, terminals: Ints, traits: Traits, workers: Workers
) -> Links:
    """Remove vertices from both forms of the marked paths, and finish only the better one."""

    def begin(links: Links) -> VertexRemoval:
        removal = VertexRemoval(links, terminals, traits)
        removal.remove_low_degrees()
        return removal

    workers.progress.stage("Contracting")
    shortcuts, original = workers.map(begin, [marked.shortcuts, marked.original])
    if prefers_original_links(original.link_count(), shortcuts.link_count()):
        return original.finish()
    return shortcuts.finish()
