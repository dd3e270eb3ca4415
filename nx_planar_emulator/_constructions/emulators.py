"""The emulator constructions by name, and the choice among them."""

import math
from typing import NamedTuple

from .._plane.graph import Ints, PlaneGraph
from .._plane.topology import Topology
from .._plane.weighted import Links, unit_edges
from .._runtime.kernels import logger
from .._runtime.workers import Workers
from .distances.choice import make_oracle
from .distances.clique import clique_edges
from .routed.polishing import reduce
from .routed.routing import route_demands
from .slices.arcs import assemble, face_arcs
from .slices.theorem import build_slices

#: "auto" tries the paper's construction once it has more than this many times sqrt(kn) arcs.
#: Any constant gives it the paper's bound; on grids and meshes "slices" measures above this one.
SLICES_FLOOR = 8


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
    if method == "auto":
        return _smallest(topology, terminals, polish, workers)
    logger.info("Emulator by method %r, because it was asked for.", method)
    if method == "slices":
        return _slices(topology, terminals, width, workers)
    if method == "clique":
        return _undirected("clique", _clique(topology, terminals, workers))
    return _undirected("routed", _routed(topology, terminals, polish, workers))


def face_emulator(plane: PlaneGraph, face: Ints) -> Emulator:
    """Build one gadget for the vertices of the face whose darts are ``face``."""
    arcs, _ = assemble([face_arcs(plane, face)], plane.graph.n, plane.head[face])
    return Emulator(arcs, {"method": "face"})


def _undirected(method: str, edges: Links) -> Emulator:
    return Emulator(edges.both_ways(), {"method": method})


def _clique(topology: Topology, terminals: Ints, workers: Workers) -> Links:
    oracle = make_oracle(topology, terminals, len(terminals), "auto", workers)
    return clique_edges(topology.graph, terminals, oracle, workers)


def _routed(topology: Topology, terminals: Ints, polish: int, workers: Workers) -> Links:
    assert topology.plane is not None
    edges = route_demands(topology.plane, _clique(topology, terminals, workers), workers)
    return reduce(edges, terminals, topology.graph.n, polish, workers)


def _slices(topology: Topology, terminals: Ints, width: int | None, workers: Workers) -> Emulator:
    assert topology.plane is not None
    built = build_slices(topology.plane, terminals, width, workers)
    counts = {f"arcs_{kind}": count for kind, count in built.counts.items()}
    return Emulator(built.arcs, {"method": "slices", "width": built.width, **counts})


def _smallest(topology: Topology, terminals: Ints, polish: int, workers: Workers) -> Emulator:
    graph = topology.graph
    if topology.plane is None:
        best = _undirected("clique", _clique(topology, terminals, workers))
    else:
        best = _undirected("routed", _routed(topology, terminals, polish, workers))
    if best.arcs.size > len(graph.head):
        best = _undirected("graph", reduce(unit_edges(graph), terminals, graph.n, 0, workers))
    could_lose = best.arcs.size > SLICES_FLOOR * math.sqrt(len(terminals) * graph.n)
    if could_lose and topology.plane is not None:
        best = min(best, _slices(topology, terminals, None, workers), key=lambda e: e.arcs.size)
    logger.info("Emulator by method %r, because it is the smallest.", best.facts["method"])
    return best
