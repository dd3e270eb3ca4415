"""The method "routed" from end to end.

The clique of the terminals is routed through separators, and the reducer shrinks the result. The
clique takes memory for each pair, so a graph with very many terminals is first cut into parts.
"""

from functools import partial

from ..._engines.network import Network, Topology
from ..._graph.arrays import Ints, indices
from ..._graph.traits import hop_traits
from ..._graph.weighted import Links, union, unit_edges
from ..._planar.plane import PlaneGraph
from ..._runtime.workers import Workers
from ..clique import clique_links
from ..reducer.polishing import polished
from ..reducer.vertex_removal import remove_vertices
from . import parts
from .routing import route_demands

#: The parts gain little from being polished again. So their union is polished only if its links,
#: times the terminals, are at most this many.
MOST_POLISHING_WORK = 2**30


def routed_edges(plane: PlaneGraph, terminals: Ints, polish: int | None, workers: Workers) -> Links:
    """Return the emulator as undirected edges. ``polish`` is the number of rounds of polishing."""
    n = plane.graph.n
    if len(terminals) > parts.MOST_TERMINALS:
        workers.progress.stage("Parts")
        all_parts = list(parts.split_into_parts(parts.Part(plane.graph, terminals, indices(n))))
        emulators = list(workers.map(partial(_emulate_part, polish=polish), all_parts))
        return _reduced_union(emulators, terminals, n, polish, workers)
    # Where most vertices are terminals, routing takes long and saves few of the graph's edges.
    if len(terminals) > max(parts.FEW_TERMINALS, n // 2):
        return _reduced_union([unit_edges(plane.graph)], terminals, n, polish, workers)

    traits = hop_traits(n)
    demands = clique_links(Network(Topology(plane.graph, plane=plane)), terminals, workers)
    edges = remove_vertices(route_demands(plane, demands, workers), terminals, traits)
    return polished(edges, terminals, traits, polish, workers)


def _emulate_part(part: parts.Part, polish: int | None) -> Links:
    """Return a part's routed emulator or its own edges, whichever are fewer, on one thread."""
    edges = unit_edges(part.graph)
    if 2 * len(part.terminals) < part.graph.n:
        plane = Topology(part.graph).plane
        assert plane is not None  # a subgraph of a planar graph is planar
        routed = routed_edges(plane, part.terminals, polish, Workers())
        if routed.size < edges.size:
            edges = routed
    return edges.renamed(part.original_vertex)


def _reduced_union(
    emulators: list[Links], terminals: Ints, n: int, polish: int | None, workers: Workers
) -> Links:
    traits = hop_traits(n)
    edges = remove_vertices(union(emulators), terminals, traits)
    if len(terminals) * edges.size <= MOST_POLISHING_WORK:
        return polished(edges, terminals, traits, polish, workers)
    return edges
