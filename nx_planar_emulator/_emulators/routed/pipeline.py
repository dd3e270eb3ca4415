"""The routed emulator from end to end, as undirected edges."""

import numpy as np

from ..._graph.arrays import Ints, indices
from ..._graph.weighted import Links, union, unit_edges
from ..._planar.overpasses import Planarized
from ..._planar.plane import PlaneGraph
from ..._planar.topology import Topology
from ..._runtime.workers import Workers
from ..clique import clique_edges
from ..reducer.polishing import reduce
from . import parts
from .routing import route_demands

#: After parts are put together, a polish may search this many edges in all.
POLISH_WORK = 2**28


def routed_edges(plane: PlaneGraph, terminals: Ints, polish: int, workers: Workers) -> Links:
    n = plane.graph.n
    if max(parts.FEW_TERMINALS, n // 2) < len(terminals) <= parts.MOST_TERMINALS:  # little to gain
        return _reduce_union([unit_edges(plane.graph)], terminals, n, polish, workers)
    if len(terminals) <= parts.MOST_TERMINALS:
        demands = clique_edges(Topology(plane.graph, plane), terminals, workers)
        return reduce(route_demands(plane, demands, workers), terminals, n, polish, workers)

    def emulate(part: parts.Part) -> Links:
        edges, inner = unit_edges(part.graph), Topology(part.graph).plane
        assert inner is not None
        if 2 * len(part.terminals) < part.graph.n:  # or there is little to gain
            routed = routed_edges(inner, part.terminals, polish, Workers())
            edges = routed if routed.size < edges.size else edges
        return edges.renamed(part.name)

    workers.progress.stage("Parts")
    all_parts = list(parts.split_into_parts(parts.Part(plane.graph, terminals, indices(n))))
    return _reduce_union(list(workers.map(emulate, all_parts)), terminals, n, polish, workers)


def routed_with_overpasses(
    planarized: Planarized, terminals: Ints, polish: int, workers: Workers
) -> Links:
    """Emulate the planar rest, with the ends of the overpasses as terminals, and add these back."""
    plane, overpasses = planarized
    tail, head = overpasses.T
    edges = routed_edges(plane, np.union1d(terminals, overpasses), min(polish, 1), workers)
    added = Links(tail, head, np.ones_like(tail))
    return _reduce_union([edges, added], terminals, plane.graph.n, polish, workers)


def _reduce_union(
    edges: list[Links], terminals: Ints, n: int, polish: int, workers: Workers
) -> Links:
    whole = union(edges)
    rounds = polish if len(terminals) * whole.size <= POLISH_WORK else 0
    return reduce(whole, terminals, n, rounds, workers)
