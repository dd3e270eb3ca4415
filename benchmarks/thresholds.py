"""Looking for cliffs: the time of a call on both sides of each threshold that changes its way.

A fixed threshold is stepped over. One that follows from costs lies somewhere on a ladder of sizes.
"""

import random
from itertools import pairwise

import networkx as nx

import nx_planar_emulator as nxp

from . import shapes
from .backend import OURS
from .measure import figure, settled, typical

matrix, emulator = nxp.terminal_distance_matrix, nxp.planar_distance_emulator


def _ladder(low, high):
    """Sizes that are half as large again from each to the next."""
    return [low, *_ladder(max(low * 3 // 2, low + 1), high)] if low <= high else []


def _step(limit):
    return [limit, limit + 1]


def _graph(shape, n):
    rng = random.Random(0)
    G = settled(shapes.with_lengths(shape(n, rng), rng))
    return G, shapes.scattered(G, len(G), rng)


def _on_one_graph():
    G, T = _graph(shapes.grid, 22_500)
    oracle = nxp.DistanceOracle(G, weight="weight")
    for what, sizes, call in [
        ("nearest, count", _ladder(1, 150), lambda c: oracle.nearest(None, None, count=c)),
        ("with a cutoff", _ladder(1, 150), lambda c: oracle.nearest(None, None, count=c, cutoff=9)),
        ("of 300 places", _ladder(1, 300), lambda c: oracle.nearest(None, T[:300], count=c)),
        ("nearest, sources", _ladder(1, 22_500), lambda k: oracle.nearest(T[:k], T[:999], count=9)),
        ("engine for lengths, k", _ladder(2, 500), lambda k: matrix(G, T[:k], weight="weight")),
        ("engine for hops, k", _ladder(2, 2000), lambda k: matrix(G, T[:k])),
        ("leaf of separators", _step(32), lambda k: matrix(G, T[:k], method="separators")),
        ("columns of a block", _step(2**14), lambda k: oracle.matrix(T[:999], T[:k])),
        ("routed in parts", _step(4096), lambda k: emulator(G, T[:k], method="routed")),
        ("contracted, k", _ladder(2, 22_500), lambda k: emulator(G, T[:k], weight="weight")),
        ("within, cutoff", _ladder(2, 200), lambda c: oracle.within(T[:3000], None, c)),
        (
            "betweenness, k",
            _ladder(2, 2000),
            lambda k: nx.betweenness_centrality(G, k, weight="weight", seed=0, **OURS),
        ),
        ("emulator of hops, k", _ladder(2, 22_500), lambda k: emulator(G, T[:k])),
    ]:
        yield what, {size: typical(_afresh, G, call, size).seconds for size in sizes}


def _afresh(G, call, size):
    """``G`` is here for `typical` to empty its cache."""
    call(size)


def _on_growing_graphs():
    for what, shape, sizes, call in [
        (
            "uncompiled search",
            shapes.path,
            _ladder(999, 9999),
            lambda G, T: nxp.terminal_apsp(G, T[:4]),
        ),
        ("separators need nodes", shapes.grid, [127**2, 128**2], lambda G, T: matrix(G, T[:999])),
        ("batches of components", shapes.path, _step(128), lambda G, T: nxp.terminal_apsp(G)),
        ("16-bit labels", shapes.path, _ladder(9000, 99_000), _by_separators),
        ("routed or contracted", shapes.grid, [19_600, 20_164], lambda G, T: emulator(G, T[:200])),
        (
            "routed from edges",
            shapes.delaunay,
            _step(2999),
            lambda G, T: emulator(G, T[:1500], method="routed"),
        ),
        (
            "extremes by search",
            shapes.torus,
            _ladder(50, 999),
            lambda G, T: nx.radius(G, **OURS),
        ),
        ("oracle or search", shapes.cube, _ladder(999, 40_000), _trips),
    ]:
        yield what, {n: typical(call, *_graph(shape, n)).seconds for n in sizes}


def _by_separators(G, T):
    return matrix(G, T[:999], method="separators")


def _trips(G, T):
    return nxp.DistanceOracle(G, weight="weight").distances(T[:200], T[-200:])


def thresholds():
    for cases in (_on_one_graph, _on_growing_graphs):
        for what, seconds in cases():
            jump, low, high = max(
                (max(seconds[a], seconds[b]) / min(seconds[a], seconds[b]), a, b)
                for a, b in pairwise(seconds)
            )
            yield {
                "threshold": what,
                "largest jump": figure(jump) + " CLIFF" * (jump > 3),
                "between": " and ".join(f"{at:,} ({figure(seconds[at])} s)" for at in (low, high)),
            }
