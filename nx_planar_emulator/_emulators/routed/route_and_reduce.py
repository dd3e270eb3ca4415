"""The method "routed" from end to end.

The clique of the terminals is routed through separators, and the reducer shrinks the result. The
clique takes memory for each pair, so a graph with very many terminals is first cut into parts.

``parts.py`` says why the union of the parts' emulators is an emulator of the whole.
Here the parts come from repeated bisection, and each bisection costs two breadth-first searches.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._engines.network import Network, Topology
from ..._graph.arrays import Adjacency, Ints, graph_from_edges, indices, ints, joined, mask_of
from ..._graph.breadth_first import component_order
from ..._graph.tolerances import hop_traits
from ..._graph.weighted import Links, compacted, union, unit_edges
from ..._planar.plane import PlaneGraph
from ..._runtime.workers import Workers
from ..clique import clique_links
from ..reducer.polishing import polished
from ..reducer.vertex_removal import remove_vertices
from .routing import route_demands

#: The parts gain little from being polished again. So their union is polished only if its links,
#: times the terminals, are at most this many.
MOST_POLISHING_WORK = 2**30

#: A part with more terminals than this is always cut.
MOST_TERMINALS = 4096
#: A part with at most this many terminals is never cut.
FEW_TERMINALS = 1024
#: Any other part is cut if that multiplies its terminals by less than this.
MOST_TERMINAL_GROWTH = 1.2
#: A vertex with this many times the degree of a neighbour has no say in where their edge goes.
DEGREE_RATIO = 4


class Part(NamedTuple):
    """A subgraph, with its vertices numbered from 0."""

    graph: Adjacency
    terminals: Ints  # those of the whole graph, and the vertices that other parts have too
    original_vertex: Ints  # vertex -> its number in the whole graph


def routed_edges(plane: PlaneGraph, terminals: Ints, polish: int | None, workers: Workers) -> Links:
    """Return the emulator as undirected edges. ``polish`` is the number of rounds of polishing."""
    n = plane.graph.n
    if len(terminals) > MOST_TERMINALS:
        workers.progress.stage("Parts")
        all_parts = list(split_into_parts(Part(plane.graph, terminals, indices(n))))
        emulators = list(workers.map(partial(_emulate_part, polish=polish), all_parts))
        return _reduced_union(emulators, terminals, n, polish, workers)
    # Where most vertices are terminals, routing takes long and saves few of the graph's edges.
    if len(terminals) > max(FEW_TERMINALS, n // 2):
        return _reduced_union([unit_edges(plane.graph)], terminals, n, polish, workers)

    traits = hop_traits(n)
    demands = clique_links(Network(Topology(plane.graph, plane=plane)), terminals, workers)
    edges = remove_vertices(route_demands(plane, demands, workers), terminals, traits)
    return polished(edges, terminals, traits, polish, workers)


def _emulate_part(part: Part, polish: int | None) -> Links:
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


def split_into_parts(whole: Part) -> Iterator[Part]:
    """Yield the parts. One with fewer than two terminals serves no path, and is left out."""
    stack = [whole]
    while stack:
        part = stack.pop()
        terminal_count = len(part.terminals)
        if terminal_count > FEW_TERMINALS:
            halves = _bisect(part)
            count_after = sum(len(half.terminals) for half in halves)
            if (
                terminal_count > MOST_TERMINALS
                or count_after < MOST_TERMINAL_GROWTH * terminal_count
            ):
                stack += halves
                continue
        if terminal_count > 1:
            yield part


def _bisect(part: Part) -> list[Part]:
    """Halve the edges in the order of a breadth-first search from a remote vertex."""
    graph = part.graph
    remote_first = component_order(graph, indices(graph.n))[::-1]
    order = component_order(graph, remote_first)
    position = np.empty_like(order)
    position[order] = indices(graph.n)

    # An edge goes with its later end, unless that end has a far higher degree. The edges of such a
    # vertex go with their other ends, so that the halves share it alone and not its neighbours.
    edges = unit_edges(graph)
    degree = np.diff(graph.start)
    tail, head, _ = edges
    by_tail = np.where(degree[tail] < DEGREE_RATIO * degree[head], position[tail], 0)
    by_head = np.where(degree[head] < DEGREE_RATIO * degree[tail], position[head], 0)
    edge_order = np.maximum(by_tail, by_head).argsort(kind="stable")
    halves = [edges.select(half) for half in np.array_split(edge_order, 2)]

    is_in_half = [mask_of(graph.n, joined([half.tail, half.head])) for half in halves]
    is_terminal = mask_of(graph.n, part.terminals) | (is_in_half[0] & is_in_half[1])
    parts = []
    for half, is_inside in zip(halves, is_in_half, strict=True):
        used, edges, terminals = compacted(half, ints(np.flatnonzero(is_terminal & is_inside)))
        subgraph = graph_from_edges(len(used), edges.tail, edges.head)
        parts.append(Part(subgraph, terminals, part.original_vertex[used]))
    return parts
