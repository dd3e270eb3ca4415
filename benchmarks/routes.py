"""DistanceOracle beside the RoutingKit bindings."""

import random
import tracemalloc
from contextlib import suppress

import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .matrices import WITH_COORDINATES, seconds_per_source
from .measure import figure, once, settled, typical

LOOPED_PAIRS, BATCHED_PAIRS = 2000, 200_000


def _loop(query, sources, targets):
    """Time one pass over pairs that were not asked for before, in microseconds for each."""

    def ask_all():
        for pair in zip(sources, targets, strict=True):
            with suppress(nx.NetworkXNoPath):
                query(*pair)

    return figure(1e6 * once(ask_all).seconds / len(sources))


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
    for name in ("luxembourg", "ny_length", "rooms8", "berlin8"):
        G, rng = settled(datasets.load(name)), random.Random(0)
        nodes, arcs, share = list(G), peers.Arcs(G, "weight"), 10 if name == "berlin8" else 1
        batch = [rng.choices(nodes, k=BATCHED_PAIRS // share) for _ in range(2)]
        looped = [side[: LOOPED_PAIRS // share] for side in batch]
        places = shapes.scattered(G, 1000, rng)
        search = seconds_per_source(arcs, places, ["SciPy"])["SciPy"]

        built = typical(nxp.DistanceOracle, G, weight="weight")
        oracle, batched = built.result, typical(built.result.distances, *batch)
        yield {
            "graph": name,
            "library": "this package",
            "build, s": figure(built.seconds),
            "distance, µs": _loop(oracle.distance, *looped),
            "path, µs": _loop(oracle.path, *looped),
            "in a batch, µs": figure(1e6 * batched.seconds / len(batch[0])),
            "nearest, searches": figure(
                typical(oracle.nearest, nodes, places, count=3).seconds / search
            ),
            "MB kept": figure(round(_megabytes_kept(G))),
        }
        numbers = [[arcs.number[node] for node in side] for side in looped]
        for library, peer in peers.HIERARCHIES.items() if name in WITH_COORDINATES else ():
            built = once(peer, arcs, arcs.points())
            yield {
                "graph": name,
                "library": library,
                "build, s": figure(built.seconds),
                "distance, µs": _loop(built.result.distance, *numbers),
                "path, µs": _loop(built.result.path, *numbers),
            }
            theirs = list(map(built.result.distance, *numbers))
            np.testing.assert_array_equal(batched.result[: len(theirs)], theirs, library)
