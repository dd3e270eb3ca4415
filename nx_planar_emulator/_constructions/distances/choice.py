"""Choosing between plain search and separators."""

import math

from ..._plane.graph import Ints
from ..._plane.search import search_visits
from ..._plane.topology import Topology
from ..._runtime.kernels import logger
from ..._runtime.workers import Workers
from ..slices.theorem import build_slices
from .labels import LEAF_TERMINALS, label_terminals
from .oracles import DijkstraOracle, LabelOracle, Oracle, SearchOracle

# Costs in searches of the whole graph.
EMBEDDING_COST, LEVEL_COST, LEAF_COST = 8, 5, 14
#: Searches that are run to estimate the cost of all.
PROBES = 3


def make_oracle(
    topology: Topology, terminals: Ints, searches: int, method: str, workers: Workers
) -> Oracle:
    """Prepare for distances among distinct ``terminals``, ``searches`` of which are sources."""
    reason = "it was asked for"
    if method == "auto":
        method, reason = _faster_method(topology, terminals, searches)
    logger.info("Distances by method %r, because %s.", method, reason)
    if method == "bfs":
        return SearchOracle(topology.graph, terminals)
    assert topology.plane is not None
    if method == "emulator":
        return DijkstraOracle(
            build_slices(topology.plane, terminals, None, workers).arcs, terminals
        )
    return LabelOracle(label_terminals(topology.plane, terminals, workers))


def _faster_method(topology: Topology, terminals: Ints, searches: int) -> tuple[str, str]:
    levels = math.log2(max(len(terminals) / LEAF_TERMINALS, 1))
    cost = LEAF_COST + LEVEL_COST * levels + (0 if topology.is_tested else EMBEDDING_COST)
    if searches <= cost:
        return "bfs", f"{searches} searches cost less than separators"
    # A search ends with its last target, so it may see little of the graph.
    probes = terminals[:: -(-len(terminals) // PROBES)].copy()
    seen = search_visits(topology.graph, probes, terminals) / len(probes)
    if searches * seen <= cost * topology.graph.n:
        return "bfs", "the terminals lie close together or in small components"
    if topology.plane is None:
        return "bfs", "the graph is not planar"
    return "separators", f"they cost less than {searches} searches"
