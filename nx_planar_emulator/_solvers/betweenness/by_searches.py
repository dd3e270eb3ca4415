"""Betweenness by Brandes's algorithm, with the sources shared out among threads."""

from functools import partial

import numpy as np

from ..._graph.arrays import Floats, ints
from ..._graph.brandes import Betweenness, Demand, searched_betweenness, zero_betweenness
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.workers import Workers, spans_of_work

#: The searches of one task pass about this many vertices and arcs, unless the graph is very large.
TASK_SIZE = 2**21


def betweenness_by_searches(
    graph: WeightedAdjacency,
    tolerance: float,
    demand: Demand,
    reached_shares: Floats,
    workers: Workers,
) -> Betweenness:
    """Return the betweenness from a search for each source of ``demand``.

    ``reached_shares`` has the share of the graph that each source is expected to reach. It serves
    only to cut the sources into tasks of about equal work.
    """
    sources = ints(np.flatnonzero(demand.source_weight))
    size = graph.graph.n + len(graph.head)
    # A task fills arrays of the graph's size, so it must do more work than that.
    task_size = max(TASK_SIZE, 2 * size)
    tasks = [sources[span] for span in spans_of_work(reached_shares * size, task_size)]
    totals = zero_betweenness(graph)
    workers.progress.stage("Betweenness")
    for part in workers.map(partial(searched_betweenness, graph, tolerance, demand), tasks):
        totals.add(part)
    return totals
