"""A first emulator from the contraction hierarchy: one shortest path for each pair of terminals."""

from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.customize import customize
from ..._engines.hierarchy.customization.hierarchy import Hierarchy, Side
from ..._engines.hierarchy.customization.shortcuts import ArcsToUnpack, original_arcs_under
from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from ..._engines.hierarchy.queries.marking import marked_arcs
from ..._engines.network import Network
from ..._graph.arrays import Bools, Ints, ints
from ..._graph.weighted import Links, union
from ..._runtime.workers import Workers


class MarkedLinks(NamedTuple):
    """The marked paths in two forms, each of which is an emulator.

    In a symmetric network the links are edges, and an original edge may be listed in both
    directions.
    """

    shortcuts: Links  # the marked arcs of the hierarchy
    original: Links  # the graph's own links, into which those unpack


def marked_links(
    network: Network, tree: EliminationTree, terminals: Ints, workers: Workers
) -> MarkedLinks:
    """Customize the hierarchy of ``tree``, mark the terminals' paths in it, and unpack them."""
    customization = customize(tree, network, workers, terminals=terminals, with_middles=True)
    basic, is_kept = customization
    hierarchy = customization.hierarchy(workers)
    marks = marked_arcs(hierarchy, tree.rank[terminals], network.traits.tie_tolerance, workers)
    shortcuts = _as_links(hierarchy, marks).renamed(tree.vertex)
    del hierarchy  # unpacking needs the memory

    # The hierarchy has only the arcs that perfect customization kept, but unpacking numbers all
    # the arcs of basic customization. So the mask of the kept arcs is narrowed to the marked ones.
    for side_is_kept, is_marked in zip(is_kept, marks, strict=True):
        side_is_kept[np.flatnonzero(side_is_kept)] = is_marked
    marked = ArcsToUnpack(tree, basic.middles, is_kept)
    arcs = original_arcs_under(marked, network.inward_arcs(), workers)

    graph = network.forward()
    tails = ints(graph.start.searchsorted(arcs, "right") - 1)
    return MarkedLinks(shortcuts, Links(tails, graph.head[arcs], graph.length[arcs]))


def _as_links(hierarchy: Hierarchy, marks: list[Bools]) -> Links:
    """List the marked arcs of the hierarchy, with ranks as their ends."""
    upward = _from_lower_to_upper(hierarchy.up, marks[0])
    if hierarchy.up is hierarchy.down:
        return upward
    return union([upward, _from_lower_to_upper(hierarchy.down, marks[1]).reversed()])


def _from_lower_to_upper(side: Side, is_marked: Bools) -> Links:
    arcs = np.flatnonzero(is_marked)
    lower = ints(side.first.searchsorted(arcs, "right") - 1)
    return Links(lower, side.upper[arcs], side.length[arcs])
