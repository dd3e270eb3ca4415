"""Distance matrices beside other libraries: how fast, how the time grows, and where we lose."""

import random

import numpy as np

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .measure import figure, gain, once, settled, typical, warm_memory

matrix = nxp.terminal_distance_matrix
WITH_COORDINATES = ("luxembourg", "ny_length")
SAMPLE = 8


def seconds_per_source(arcs, terminals, names=tuple(peers.SEARCHES)):
    """Time each peer's search on a sample, and check our distances against it."""
    terminals, seconds = terminals[:1000], {}
    ours = matrix(arcs.G, terminals, weight=arcs.weight)
    for name in names:
        sample = 1 if name == "NetworkX" else SAMPLE
        run = typical(peers.SEARCHES[name](arcs), terminals[:sample], terminals)
        np.testing.assert_allclose(ours[:sample], run.result, 1e-9, err_msg=name)
        seconds[name] = run.seconds / sample
    return seconds


def _hierarchy_seconds(arcs, terminals, counts):
    """Time the faster RoutingKit binding, with its building, for each count of terminals."""
    numbers, seconds = [arcs.number[node] for node in terminals], {k: [] for k in counts}
    for name, peer in peers.HIERARCHIES.items():
        built = once(peer, arcs, arcs.points())
        for k in counts:
            run = once(built.result.table, numbers[:200], numbers[:k])
            seconds[k].append(built.seconds + run.seconds * k / 200)
        ours = matrix(arcs.G, terminals[:200], targets=terminals[:k], weight="weight")
        np.testing.assert_array_equal(ours, run.result, name)
    return {k: min(times) for k, times in seconds.items()}


def _compare(name, G, weight, remark=""):
    terminals, arcs = shapes.scattered(G, 10_000, random.Random(0)), peers.Arcs(G, weight)
    counts = [k for k in (1000, 10_000) if k <= len(terminals)]
    searches = seconds_per_source(arcs, terminals)
    hierarchy = _hierarchy_seconds(arcs, terminals, counts) if name in WITH_COORDINATES else {}
    for k in counts:
        warm_memory((k, k), "float64")
        run = typical(matrix, G, terminals[:k], weight=weight)._replace(result=None)
        row = {"graph": datasets.TITLES[name] + remark, "nodes": figure(len(G)), "k": figure(k)}
        row["seconds"] = figure(run.seconds)
        row["MB"] = figure(round(run.megabytes))
        row |= {peer: gain(k * seconds, run.seconds) for peer, seconds in searches.items()}
        if weight:
            row["RoutingKit"] = gain(hierarchy[k], run.seconds) if hierarchy else ""
        yield row


def with_lengths():
    for name in datasets.WEIGHTED:
        if name not in ("ny_time", "terrain"):
            yield from _compare(name, settled(datasets.load(name)), "weight")


def hop_counts():
    for name in ("arkansas", "warehouse", "koala", "rooms", "rooms8", "berlin", "roads_ny"):
        yield from _compare(name, G := settled(datasets.load(name)), None)
    G = shapes.with_overpasses(G, 200, random.Random(0))
    yield from _compare("roads_ny", settled(G), None, " with overpasses")


def growth():
    """Seconds against the terminals on a road network, and against the nodes on a mesh."""

    def point(panel, x, G, terminals, search):
        warm_memory((len(terminals), len(terminals)), "float32")
        ours = typical(matrix, G, terminals, weight="weight", dtype="float32")._replace(result=None)
        times = {"this package": ours.seconds}
        times |= {name: len(terminals) * seconds for name, seconds in search.items()}
        return {"panel": panel, "x": str(x), **{name: f"{t:.3g}" for name, t in times.items()}}

    G = settled(datasets.load("luxembourg"))
    terminals, names = shapes.scattered(G, 30_000, random.Random(0)), ("NetworkX", "SciPy")
    search = seconds_per_source(peers.Arcs(G, "weight"), terminals, names)
    for k in (2, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000):
        yield point("terminals, on Luxembourg's roads", k, G, terminals[:k], search)
    for n in (3000, 10**4, 30_000, 10**5, 300_000, 10**6):
        rng = random.Random(0)
        G = settled(shapes.with_lengths(shapes.delaunay(n, rng), rng))
        terminals = shapes.scattered(G, 1000, rng)
        search = seconds_per_source(peers.Arcs(G, "weight"), terminals, names)
        yield point("nodes of a Delaunay mesh, with 1,000 terminals", n, G, terminals, search)


def losses():
    def row(case, G, terminals):
        run = typical(matrix, G, terminals, weight="weight")
        arcs, sample = peers.Arcs(G, "weight"), terminals[:SAMPLE]
        row = {"case": case, "k": figure(len(terminals)), "seconds": figure(run.seconds)}
        for name in ("SciPy", "igraph", "NetworKit"):
            theirs = typical(peers.SEARCHES[name](arcs), sample, terminals)
            np.testing.assert_allclose(run.result[:SAMPLE], theirs.result, 1e-9, err_msg=name)
            row[name] = gain(theirs.seconds * len(terminals) / len(sample), run.seconds)
        return row

    rng, G = random.Random(0), settled(datasets.load("ny_length"))
    for k in (2, 10):
        yield row("few terminals, New York roads", G, shapes.scattered(G, k, rng))
    yield row("one cluster, New York roads", G, shapes.clustered(G, 100, rng))
    for case, shape, n, k in [
        ("a grid of 400 nodes", shapes.grid, 400, 20),
        ("a random 4-regular graph of 50,000 nodes", shapes.regular, 50_000, 300),
        ("a 3-D grid of 64,000 nodes", shapes.cube, 64_000, 300),
    ]:
        G = settled(shapes.with_lengths(shape(n, rng), rng))
        yield row(case, G, shapes.scattered(G, k, rng))
