"""The emulator constructions by name, and the choice among them."""

import math
from typing import NamedTuple

from .._distances.oracles import DijkstraOracle, Oracle
from .._graph.arrays import Ints
from .._graph.weighted import Links, unit_edges
from .._planar.overpasses import Allowance
from .._planar.plane import PlaneGraph
from .._planar.topology import Topology
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .clique import clique_edges
from .reducer.contraction import contract
from .routed.pipeline import routed_edges, routed_with_overpasses
from .slices.arcs import assemble, face_arcs
from .slices.theorem import build_slices

#: "auto" tries the paper's construction once it has more than this many times sqrt(kn) arcs.
#: Any constant gives it the paper's bound; on grids and meshes "slices" measures above this one.
SLICES_FLOOR = 8
#: Size matters more than time, so overpasses are worth this much work even in a small graph.
LEAST_OVERPASS_WORK = 3e8


class Emulator(NamedTuple):
    """Vertices below ``n`` are those of the graph; the others are added."""

    arcs: Links
    facts: dict[str, str | int]  # the method, and what it has to report


def build_emulator(
    topology: Topology,
    terminals: Ints,
    method: str,
    width: int | None,
    polish: int,
    workers: Workers,
) -> Emulator:
    """Build an emulator for distinct ``terminals``. Only "auto" and "clique" need no plane."""
    plane, reason = topology.plane, "it was asked for"
    if method == "auto":
        emulator, reason = _smallest(topology, terminals, polish, workers)
    elif method == "clique":
        emulator = _undirected(method, clique_edges(topology, terminals, workers))
    else:
        assert plane is not None
        if method == "slices":
            emulator = _slices(plane, terminals, width, workers)
        else:
            emulator = _undirected(method, routed_edges(plane, terminals, polish, workers))
    logger.info("Emulator by method %r, because %s.", emulator.facts["method"], reason)
    return emulator._replace(facts={**emulator.facts, "planar": plane is not None})


def slices_oracle(plane: PlaneGraph, terminals: Ints, workers: Workers) -> Oracle:
    """Prepare to search the paper's emulator from each terminal: its Corollary 1."""
    logger.info("Distances by method 'emulator', because it was asked for.")
    oracle = DijkstraOracle(build_slices(plane, terminals, None, workers).arcs, terminals)
    workers.progress.stage("Distances")
    return oracle


def face_emulator(plane: PlaneGraph, face: Ints) -> Emulator:
    """Build one gadget for the vertices of the face whose darts are ``face``."""
    arcs, _ = assemble([face_arcs(plane, face)], plane.graph.n, plane.head[face])
    return Emulator(arcs, {"method": "face", "planar": True})


def _undirected(method: str, edges: Links) -> Emulator:
    return Emulator(edges.both_ways(), {"method": method})


def _slices(plane: PlaneGraph, terminals: Ints, width: int | None, workers: Workers) -> Emulator:
    built = build_slices(plane, terminals, width, workers)
    counts = {f"arcs_{kind}": count for kind, count in built.counts.items()}
    return Emulator(built.arcs, {"method": "slices", "width": built.width, **counts})


def _smallest(
    topology: Topology, terminals: Ints, polish: int, workers: Workers
) -> tuple[Emulator, str]:
    graph, plane, k = topology.graph, topology.plane, len(terminals)
    best, reason = None, "the graph is not planar, and no few edges were found to blame"
    if plane is not None:
        best = _undirected("routed", routed_edges(plane, terminals, polish, workers))
        reason = "the graph is planar, and no other method gives fewer arcs"
    elif planarized := topology.planarized(_overpass_allowance(k, len(graph.head))):
        best = _undirected("routed", routed_with_overpasses(planarized, terminals, polish, workers))
        reason = f"the graph is planar but for {len(planarized.overpasses)} edges"

    if best is None or best.arcs.size > min(k * (k - 1), len(graph.head)):
        if k * (k - 1) <= len(graph.head):
            best = _undirected("clique", clique_edges(topology, terminals, workers))
        else:
            best = _undirected("graph", contract(unit_edges(graph), terminals, graph.n))
    if plane is not None and best.arcs.size > SLICES_FLOOR * math.sqrt(k * graph.n):
        best = min(best, _slices(plane, terminals, None, workers), key=lambda e: e.arcs.size)
    return best, reason


def _overpass_allowance(k: int, darts: int) -> Allowance:
    # Looking in vain must cost a fraction of the fallback: k searches, or contracting the graph.
    searches = k / 12 if k * (k - 1) <= darts else 60
    return Allowance(
        2 * k, max(searches * darts, LEAST_OVERPASS_WORK / 100), max(k * darts, LEAST_OVERPASS_WORK)
    )
