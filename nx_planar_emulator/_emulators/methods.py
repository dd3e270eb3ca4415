"""Building an emulator by the name of its method, and keeping the smallest for "auto"."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._engines.network import Network
from .._graph.arrays import Ints
from .._graph.weighted import Links, compacted
from .._planar.plane import PlaneGraph
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import DistanceMatrix, SearchMatrix
from .._solvers.matrix.preparation import is_open_grid
from .clique import clique_links, is_larger_than_clique
from .contracted import contracted_links
from .routed.route_and_reduce import routed_edges
from .slices.arcs import ARC_TYPES, assemble, face_arcs
from .slices.theorem import build_slices

#: Routing takes time for each pair, so it needs at least this many vertices for each terminal.
ROUTED_VERTICES_PER_TERMINAL = 100
#: "auto" tries the paper's construction on an emulator with more than this many times sqrt(kn)
#: arcs. Any constant gives "auto" the paper's bound. On grids and meshes "slices" measures above
#: this one, so a lower constant would only waste time.
SLICES_FLOOR = 8


class Emulator(NamedTuple):
    """An emulator as arrays. Vertices below ``n`` are those of the graph; the others are added."""

    arcs: Links
    facts: dict[str, str | int]  # the graph attributes: the method, and what it has to report
    types: list[str] | None = None  # arc -> its type in the paper; only "slices" has them


class Settings(NamedTuple):
    """The user's arguments that only some constructions read. None asks for the default."""

    width: int | None  # of a slice
    polish: int | None  # the number of rounds of polishing


#: The public name of every construction, and whether it takes only hop counts in a planar graph.
NEEDS_PLANE = {"routed": True, "contracted": False, "slices": True, "clique": False}


def _constructed(
    network: Network, terminals: Ints, settings: Settings, workers: Workers, method: str
) -> Emulator:
    """Run one construction."""
    if method == "contracted":
        links = contracted_links(network, terminals, settings.polish, workers)
    elif method == "clique":
        links = clique_links(network, terminals, workers)
    else:
        plane = network.topology.plane
        assert plane is not None
        if method == "slices":
            return _slices(plane, terminals, settings.width, workers)
        links = routed_edges(plane, terminals, settings.polish, workers)
    return Emulator(links.both_ways() if network.traits.is_symmetric else links, {"method": method})


def _slices(plane: PlaneGraph, terminals: Ints, width: int | None, workers: Workers) -> Emulator:
    built = build_slices(plane, terminals, width, workers)
    types = built.types.tolist()
    count = Counter(types)
    facts: dict[str, str | int] = {"method": "slices", "width": built.width}
    for arc_type in ARC_TYPES:
        name = arc_type.replace("(", "_").replace(")", "_").rstrip("_")  # GML allows no brackets
        facts[f"arcs_{name}"] = count[arc_type]
    return Emulator(built.arcs, facts, types)


def build_emulator(
    network: Network,
    terminals: Ints,
    method: str,
    settings: Settings,
    workers: Workers,
    *,
    may_slice: bool = True,
) -> Emulator:
    """Build an emulator for distinct ``terminals``.

    The caller has checked that the method applies to this network. Unless it ``may_slice``,
    "auto" does not try "slices".
    """
    first, reason = method, "it was asked for"
    if method == "auto":
        first, reason = first_construction(network, len(terminals))
    # A construction that needs an embedding has found it by now, and then this costs nothing.
    wait_for_planarity = workers.meanwhile(lambda: network.topology.plane is not None)

    build = partial(_constructed, network, terminals, settings, workers)
    emulator = build(first)
    if method == "auto":
        emulator = _within_promises(emulator, network, terminals, build, may_slice)
    if emulator.facts["method"] != first:
        reason = f"it has fewer arcs than {first!r}"
    logger.info("Emulator by method %r, because %s.", emulator.facts["method"], reason)
    return emulator._replace(facts={**emulator.facts, "planar": wait_for_planarity()})


def first_construction(network: Network, terminal_count: int) -> tuple[str, str]:
    """Return the construction that "auto" tries first, and the reason for the log.

    An open grid has large separators, which make the hierarchy of "contracted" dear. On any other
    graph that method is faster than "routed", and leaves no more arcs.
    """
    graph = network.topology.arcs
    has_few_terminals = ROUTED_VERTICES_PER_TERMINAL * terminal_count <= graph.n
    if has_few_terminals and is_open_grid(graph) and _is_papers_case(network):
        return "routed", "these are hop counts among few nodes of an open grid"
    return "contracted", "these are not hop counts among few nodes of an open planar grid"


def _is_papers_case(network: Network) -> bool:
    """Tell whether the distances are hop counts in an undirected planar graph."""
    return network.counts_hops and network.topology.plane is not None


def _within_promises(
    first: Emulator,
    network: Network,
    terminals: Ints,
    build: Callable[[str], Emulator],
    may_slice: bool,
) -> Emulator:
    """Return the emulator of "auto", given that of the most promising method.

    Another method runs only if that one breaks one of the three promises of "auto": no more arcs
    than the graph, than the clique, or than the paper's bound.
    """
    best = first
    if first.facts["method"] == "routed" and best.arcs.size > len(network.topology.arcs.head):
        best = _smaller(best, build("contracted"))
    if is_larger_than_clique(best.arcs, terminals):
        best = _smaller(best, build("clique"))
    floor = SLICES_FLOOR * math.sqrt(len(terminals) * network.topology.arcs.n)
    if may_slice and best.arcs.size > floor and _is_papers_case(network):
        best = _smaller(best, build("slices"))
    return best


def _smaller(best: Emulator, other: Emulator) -> Emulator:
    return other if other.arcs.size < best.arcs.size else best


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
