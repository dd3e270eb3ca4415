"""Building an emulator by the name of its method, and keeping the smallest for "auto"."""

from collections.abc import Callable
from typing import NamedTuple

from .._costs.constructions import first_construction, slices_may_be_smaller
from .._engines.network import Network
from .._graph.arrays import Ints
from .._graph.weighted import Links, compacted
from .._planar.plane import PlaneGraph
from .._queries.matrix.distance_matrix import DistanceMatrix, SearchMatrix
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .clique import clique_links, is_larger_than_clique
from .routed.route_and_reduce import routed_edges
from .slices.arcs import assemble, face_arcs
from .slices.theorem import build_slices
from .terminal_paths.mark_and_reduce import contracted_links


class Emulator(NamedTuple):
    """An emulator as arrays. Vertices below ``n`` are those of the graph; the others are added."""

    arcs: Links
    facts: dict[str, str | int]  # the graph attributes: the method, and what it has to report


def build_emulator(
    network: Network,
    terminals: Ints,
    method: str,
    width: int | None,
    polish: int | None,
    workers: Workers,
    *,
    may_add_vertices: bool = True,
) -> Emulator:
    """Build an emulator for distinct ``terminals``.

    The caller has checked that the method applies to this network. ``width`` is for "slices", and
    ``polish`` is the number of rounds of polishing. Unless it ``may_add_vertices``, "auto" does not
    try "slices".
    """
    topology = network.topology
    # For hop counts the construction may embed the graph, which answers this question too.
    is_planar = topology.is_planar if network.counts_hops else workers.meanwhile(topology.is_planar)

    def build(name: str) -> Emulator:
        if name == "slices":
            assert topology.plane is not None
            return _slices(topology.plane, terminals, width, workers)
        if name == "routed":
            assert topology.plane is not None
            links = routed_edges(topology.plane, terminals, polish, workers)
        elif name == "contracted":
            links = contracted_links(network, terminals, polish, workers)
        else:
            links = clique_links(network, terminals, workers)
        arcs = links.both_ways() if network.traits.is_symmetric else links
        return Emulator(arcs, {"method": name})

    if method == "auto":
        emulator, reason = _smallest(network, terminals, build, may_add_vertices)
    else:
        emulator = build(method)
        reason = "it was asked for"
    logger.info("Emulator by method %r, because %s.", emulator.facts["method"], reason)
    return emulator._replace(facts={**emulator.facts, "planar": is_planar()})


def _smallest(
    network: Network, terminals: Ints, build: Callable[[str], Emulator], may_add_vertices: bool
) -> tuple[Emulator, str]:
    """Return the emulator of "auto", and the reason for its method.

    The most promising method runs first. Another runs only if the result breaks one of the three
    promises of "auto": no more arcs than the graph, than the clique, or than the paper's bound.
    """
    choice = first_construction(network)
    first = build(choice.method)
    best = first
    if choice.method == "routed" and best.arcs.size > len(network.topology.arcs.head):
        best = _smaller(best, build("contracted"))
    if is_larger_than_clique(best.arcs, terminals):
        best = _smaller(best, build("clique"))
    if may_add_vertices and slices_may_be_smaller(network, len(terminals), best.arcs.size):
        best = _smaller(best, build("slices"))
    if best is first:
        return best, choice.reason
    return best, f"it has fewer arcs than {choice.method!r}"


def _smaller(best: Emulator, other: Emulator) -> Emulator:
    return other if other.arcs.size < best.arcs.size else best


def _slices(plane: PlaneGraph, terminals: Ints, width: int | None, workers: Workers) -> Emulator:
    built = build_slices(plane, terminals, width, workers)
    counts = {f"arcs_{kind}": count for kind, count in built.counts.items()}
    return Emulator(built.arcs, {"method": "slices", "width": built.width, **counts})


def slices_matrix(network: Network, terminals: Ints, workers: Workers) -> DistanceMatrix:
    """Prepare to search the paper's emulator from each terminal, as in its Corollary 1."""
    logger.info("Distances by method 'emulator', because it was asked for.")
    assert network.topology.plane is not None
    built = build_slices(network.topology.plane, terminals, None, workers)
    used, arcs, terminals = compacted(built.arcs, terminals)
    workers.progress.stage("Distances")
    graph, _ = arcs.adjacency(len(used))
    return SearchMatrix(graph, graph, terminals, network.traits)


def face_emulator(plane: PlaneGraph, face: Ints) -> Emulator:
    """Build one gadget for the vertices of the face whose darts are ``face``."""
    arcs, _ = assemble([face_arcs(plane, face)], plane.graph.n, plane.head[face])
    return Emulator(arcs, {"method": "face", "planar": True})
