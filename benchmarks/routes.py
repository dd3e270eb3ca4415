"""DistanceOracle beside the RoutingKit bindings and SciPy."""

import random
import tracemalloc
from contextlib import suppress

import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .matrices import WITH_COORDINATES, seconds_per_source
from .measure import figure, gain, once, settled, typical

LOOPED_PAIRS, BATCHED_PAIRS = 2000, 200_000


def _loop(query, sources, targets):
    """Time one pass over pairs that were not asked for before, in microseconds for each."""

    def ask_all():
        for pair in zip(sources, targets, strict=True):
            with suppress(nx.NetworkXNoPath):
                query(*pair)

    return 1e6 * once(ask_all).seconds / len(sources)


def _pairs(G, count, rng):
    return [rng.choices(list(G), k=count) for _ in range(2)]


def _times(distance, path, pairs, search):
    """Each query gets pairs of its own."""
    micro = {"distance": _loop(distance, *pairs[0]), "path": _loop(path, *pairs[1])}
    row = {f"{query}, µs": figure(each) for query, each in micro.items()}
    return row | {f"SciPy, {query}": gain(1e6 * search, each) for query, each in micro.items()}


def _megabytes_kept(G):
    """Count what an oracle holds alone, without the graph's cache."""
    G.__networkx_cache__.clear()
    tracemalloc.start()
    oracle = nxp.DistanceOracle(G, weight="weight")
    G.__networkx_cache__.clear()
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del oracle
    return kept / 1e6


def routes():
    for name in ("luxembourg", "ny_length", "koala_length", "rooms8", "berlin8"):
        G, rng = settled(datasets.load(name)), random.Random(0)
        arcs, share = peers.Arcs(G, "weight"), 10 if name == "berlin8" else 1
        batch = _pairs(G, BATCHED_PAIRS // share, rng)
        looped = [_pairs(G, LOOPED_PAIRS, rng) for _ in range(2)]
        places = shapes.scattered(G, 1000, rng)
        search = seconds_per_source(arcs, places, ["SciPy"])["SciPy"]

        built = typical(nxp.DistanceOracle, G, weight="weight")
        oracle = built.result
        # The first distance and the first path each build a table, which is no part of a query.
        oracle.distances(places[:1], places[1:2])
        oracle.paths(places[:1], places[1:2])
        batched = typical(oracle.distances, *batch)
        yield {
            "graph": datasets.title(name),
            "library": "this package",
            "build, s": figure(built.seconds),
            **_times(oracle.distance, oracle.path, looped, search),
            "in a batch, µs": figure(1e6 * batched.seconds / len(batch[0])),
            "nearest, searches": figure(
                typical(oracle.nearest, None, places, count=3).seconds / search
            ),
            "MB kept": figure(round(_megabytes_kept(G))),
        }
        numbers = [[[arcs.number[node] for node in side] for side in pairs] for pairs in looped]
        for library, peer in peers.HIERARCHIES.items() if name in WITH_COORDINATES else ():
            built = once(peer, arcs, arcs.points())
            yield {
                "graph": datasets.title(name),
                "library": library,
                "build, s": figure(built.seconds),
                **_times(built.result.distance, built.result.path, numbers, search),
            }
            theirs = list(map(built.result.distance, *numbers[0]))
            np.testing.assert_array_equal(oracle.distances(*looped[0]), theirs, library)


def _within(G, cutoff):
    from scipy.sparse import csgraph

    oracle, sample = nxp.DistanceOracle(G, weight="length"), list(range(0, len(G), 400))
    A = peers.sparse_array(peers.Arcs(G, "length"))
    theirs = typical(csgraph.dijkstra, A, indices=sample, limit=cutoff)
    run = typical(oracle.within, None, None, cutoff)
    np.testing.assert_array_equal(run.result[sample].data, theirs.result[theirs.result < np.inf])
    call = f"within {cutoff:,} m of every node: {run.result.nnz:,} pairs"
    return call, run.seconds, "SciPy, with limit=", theirs.seconds * len(G) / len(sample)


def along_routes():
    G, rng = settled(datasets.load("luxembourg")), random.Random(0)
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["length"])
    places = shapes.scattered(G, 3000, rng)
    sums, plain = (typical(oracle.matrix, places, sum_of=of).seconds for of in ("length", None))
    edges, nodes = (
        _loop(query, *_pairs(G, 10_000, rng)) / 100 for query in (oracle.edge_path, oracle.path)
    )
    for call, seconds, rival, theirs in [
        _within(G, 800),
        _within(G, 2000),
        ("matrix of 3,000 nodes, with sum_of", sums, "the plain matrix", plain),
        ("edge_path, 10,000 calls", edges, "path", nodes),
    ]:
        yield {
            "call": call,
            "seconds": figure(seconds),
            "against": rival,
            "its seconds": figure(theirs),
            "as fast": gain(theirs, seconds),
        }
