"""Choosing between plain search and separators."""

import math
from functools import partial

from .._graph.arrays import Ints
from .._graph.search import search_visits
from .._planar.overpasses import Allowance
from .._planar.topology import Topology
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .oracles import LabelOracle, Oracle, SearchOracle
from .separators.labels import LEAF_TERMINALS, label_terminals

# What separators cost, in searches of the whole graph,
EMBEDDING_COST, LEVEL_COST, LEAF_COST = 14, 14, 20
# and what the interpreter adds for a call and for each terminal, in darts of a search.
CALL_COST, TERMINAL_COST = 500_000, 5000
#: Searches that are run to estimate the cost of all.
PROBES = 2


def make_oracle(
    topology: Topology, terminals: Ints, searches: int, method: str, workers: Workers
) -> Oracle:
    """Prepare for distances among distinct ``terminals``, ``searches`` of which are sources.

    The method "separators" needs a planar graph.
    """
    oracle: Oracle = SearchOracle(topology.graph, terminals)
    plane, hubs, reason = None, terminals[:0], "it was asked for"
    if method != "auto":
        plane = None if method == "bfs" else topology.plane
    elif excuse := _why_search(topology, terminals, searches, workers):
        method, reason = "bfs", excuse
    elif plane := topology.plane:
        method, reason = "separators", f"they cost less than {searches} searches"
    elif planarized := topology.planarized(_allowance(topology, searches, workers.count)):
        plane, hubs = planarized.plane, planarized.overpasses[:, 0].copy()
        method, reason = "separators", f"the graph is planar but for {len(hubs)} edges"
    else:
        method, reason = "bfs", "the graph is not planar, and no few edges were found to blame"
    logger.info("Distances by method %r, because %s.", method, reason)

    if plane is not None:
        oracle = LabelOracle(label_terminals(plane, terminals, topology.graph, hubs, workers))
    workers.progress.stage("Distances")
    return oracle


def _why_search(topology: Topology, terminals: Ints, searches: int, workers: Workers) -> str | None:
    levels = math.log2(max(len(terminals) / LEAF_TERMINALS, 1))
    n, darts, threads = topology.graph.n, len(topology.graph.head), workers.count
    # Searches use every thread; the embedding and the interpreter have one.
    cost = LEAF_COST + LEVEL_COST * levels + (0 if topology.is_tested else EMBEDDING_COST * threads)
    cost *= max(darts / max(n, 1) / 3.5, 1)  # a sweep pays more for dense meshes than a search does
    cost += threads * (CALL_COST + TERMINAL_COST * len(terminals)) / max(darts, 1)
    if searches <= cost:
        return f"{searches} searches cost less than separators"
    # A search ends with its last target, so it may see little of the graph.
    probes = terminals[:: -(-len(terminals) // PROBES)].tolist()
    seen = sum(workers.map(partial(search_visits, topology.graph, terminals), probes))
    if searches * seen / len(probes) <= cost * n:
        return "the terminals lie close together or in small components"
    return None


def _allowance(topology: Topology, searches: int, threads: int) -> Allowance:
    """Each overpass costs a search. Looking for them in vain must cost a fraction of all."""
    work = searches * len(topology.graph.head) / threads
    return Allowance(searches // 2, work / 16, work * 0.75)
