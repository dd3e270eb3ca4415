"""Dropping the edges of an undirected emulator that no pair of terminals needs."""

import numpy as np

from ..._graph.arrays import FAR, Bools, Ints, marks
from ..._graph.weighted import Digraph, Links, compacted, digraph_from_arcs, dijkstra
from ..._runtime.kernels import kernel
from ..._runtime.workers import Workers, spans
from .contraction import contract

#: Arcs that the searches of one task pass.
TASK_ARCS = 2**19


def reduce(edges: Links, terminals: Ints, n: int, rounds: int, workers: Workers) -> Links:
    """Contract, then polish and contract again for some rounds."""
    edges = contract(edges, terminals, n)
    for _ in range(rounds):
        before = edges.size
        edges = contract(polish(edges, terminals, workers), terminals, n)
        if edges.size == before:
            break
        terminals = terminals[::-1].copy()  # late trees have more to choose from; take turns
    return edges


def polish(edges: Links, terminals: Ints, workers: Workers) -> Links:
    """Keep one shortest path for each pair of terminals, on edges already kept where possible."""
    workers.progress.stage("Polishing")
    name, local, terminals = compacted(edges, terminals)
    graph = digraph_from_arcs(len(name), local.both_ways())
    graph = graph._replace(link=graph.link % max(edges.size, 1))
    kept, is_terminal = np.zeros(edges.size, np.bool_), marks(len(name), terminals)

    def search(span: slice) -> list[tuple[Ints, Ints]]:
        return [dijkstra(graph, source) for source in terminals[span].tolist()]

    # Threads search, but paths are chosen in one order, so the result does not depend on them.
    batches = spans(len(terminals) - 1, TASK_ARCS // (len(graph.head) + len(name) + 1))
    for span, trees in zip(batches, workers.map(search, batches), strict=True):
        for place, (distance, order) in enumerate(trees, span.start):
            _keep_paths(graph, distance, order, is_terminal, terminals[place + 1 :], kept)
    return edges.select(kept)


@kernel
def _keep_paths(
    graph: Digraph, distance: Ints, order: Ints, is_terminal: Bools, targets: Ints, kept: Bools
) -> None:
    """A pair with a third terminal on a shortest path is served by its two nearer pairs."""
    start, head, weight, edge = graph
    missing = np.zeros(len(distance), np.int32)  # the fewest new edges on a shortest path
    back, past_terminal = np.empty(len(distance), np.int32), np.zeros(len(distance), np.bool_)
    for vertex in order[1:]:
        fewest = FAR
        for arc in range(start[vertex], start[vertex + 1]):
            other = head[arc]
            if distance[other] + weight[arc] == distance[vertex]:
                if past_terminal[other] or (is_terminal[other] and other != order[0]):
                    past_terminal[vertex], fewest = True, 0
                    break
                count = missing[other] + (not kept[edge[arc]])
                if count < fewest:
                    fewest, back[vertex] = count, arc
        missing[vertex] = fewest
    for vertex in targets:
        while missing[vertex] > 0:
            missing[vertex], kept[edge[back[vertex]]] = 0, True
            vertex = head[back[vertex]]
