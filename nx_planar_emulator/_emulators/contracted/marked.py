"""A first emulator from the hierarchy: the arcs on one shortest path for each pair of terminals."""

import numpy as np

from ..._engines.elimination.fronts import eliminate
from ..._engines.elimination.hierarchy import hierarchy_of, needed_arcs
from ..._engines.elimination.marking import marked_arcs
from ..._engines.elimination.steps import arcs_under
from ..._engines.elimination.tree import Tree
from ..._engines.network import Network
from ..._graph.arrays import Ints, ints
from ..._graph.weighted import Links, union
from ..._runtime.workers import Workers


def marked_links(
    network: Network, tree: Tree, terminals: Ints, workers: Workers
) -> tuple[Links, Links]:
    """Return it as the hierarchy's shortcuts, and as the graph's own links under them."""
    ranks, slack = tree.rank[terminals], network.traits.slack
    graph, backward = network.directions()
    elimination = eliminate(tree, graph, backward, workers, with_middles=True)
    is_kept = needed_arcs(elimination, slack, workers, ranks)
    hierarchy, shortcuts = hierarchy_of(elimination, is_kept), []
    for number, marks in enumerate(marked_arcs(hierarchy, ranks, slack, workers)):
        side, arcs = hierarchy.down if number else hierarchy.up, np.flatnonzero(marks)
        lower = ints(side.first.searchsorted(arcs, "right") - 1)
        links = Links(lower, side.upper[arcs], side.length[arcs]).renamed(tree.vertex)
        shortcuts.append(links.reversed() if number else links)
        is_kept[number, np.flatnonzero(is_kept[number])] = marks
    del hierarchy, side
    own = arcs_under(elimination, is_kept, network.inward_arcs())
    tails = ints(graph.start.searchsorted(own, "right") - 1)
    return union(shortcuts), Links(tails, graph.head[own], graph.length[own])
