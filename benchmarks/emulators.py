"""How small the default emulator is, and the paper's."""

import math
import random

import numpy as np
from scipy.sparse import csgraph

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .matrices import seconds_per_source
from .measure import figure, gain, once, settled, typical

HOP_GRAPHS = ("koala", "rooms", "roads_ny", "berlin")
MORE_TERMINALS = {
    "luxembourg": [10_000],
    "ny_length": [10_000],
    "ny_time": [50_000],
    "koala_length": [5000],
}
#: The paper's name for each type of arc, and the graph attribute that counts it.
ARC_TYPES = {
    "1": "arcs_1",
    "2A(i)": "arcs_2A_i",
    "2A(ii)": "arcs_2A_ii",
    "2A(iii)A": "arcs_2A_iii_A",
    "2A(iii)B": "arcs_2A_iii_B",
    "2B": "arcs_2B",
    "2C": "arcs_2C",
}


def sizes():
    """The default emulator of each real graph, timed against SciPy's search from each terminal."""
    for name in (*HOP_GRAPHS, *datasets.WEIGHTED):
        G = settled(datasets.load(name))
        weight = None if name in HOP_GRAPHS else "weight"
        arcs = peers.Arcs(G, weight)
        for k in (1000, *MORE_TERMINALS.get(name, ())):
            terminals = shapes.scattered(G, k, random.Random(0))
            search = seconds_per_source(arcs, terminals, ["SciPy"])["SciPy"]
            run = typical(nxp.planar_distance_emulator, G, terminals, weight=weight)
            nxp.verify_emulator(G, run.result, weight=weight, sample=20, seed=0)
            yield {
                "graph": datasets.title(name),
                "method": run.result.graph["method"],
                "k": figure(k),
                "arcs of the graph": figure(len(arcs.tail)),
                "of the emulator": figure(run.result.size()),
                "seconds": figure(run.seconds),
                "MB": figure(round(run.megabytes)),
                "SciPy": gain(k * search, run.seconds),
            }


def emulator_growth():
    """Time and size against the number of terminals, with both sides of the step to parts."""
    for name in "luxembourg", "ny_length", "koala_length":
        G = settled(datasets.load(name))
        terminals = shapes.scattered(G, 50_000, random.Random(0))
        for k in (100, 300, 1000, 3000, 6000, 10_000, 10_001, 20_000, 30_000, len(terminals)):
            run = once(nxp.planar_distance_emulator, G, terminals[:k], weight="weight")
            yield {
                "graph": datasets.title(name),
                "k": str(k),
                "seconds": f"{run.seconds:.3g}",
                "arcs": str(run.result.size()),
            }


def _directed_grid_with_ties():
    """Each direction of each step has a length from 1 to 3, and a diagonal step one more."""
    rng = random.Random(0)
    G = shapes.kings_grid(90_000, rng).to_directed()
    for u, v, data in G.edges(data=True):
        data["weight"] = rng.randint(1, 3) + (math.dist(u, v) > 1)
    return G


def preserver_with_ties():
    for title, G, weight, counts in [
        ("Luxembourg roads, in hops", datasets.load("luxembourg"), None, (3000, 10_000)),
        ("Directed grid with diagonals", _directed_grid_with_ties(), "weight", (1000,)),
    ]:
        arcs = peers.Arcs(settled(G), weight)
        for k in counts:
            terminals = shapes.scattered(G, k, random.Random(0))
            search = seconds_per_source(arcs, terminals, ["SciPy"])["SciPy"]
            run = typical(nxp.distance_preserver, G, terminals, weight=weight)
            found, expected = (
                nxp.terminal_distance_matrix(
                    graph, terminals[:20], targets=terminals, weight=weight
                )
                for graph in (run.result, G)
            )
            np.testing.assert_array_equal(found, expected)
            yield {
                "graph": title,
                "k": figure(k),
                "edges of the preserver": figure(run.result.size()),
                "seconds": figure(run.seconds),
                "SciPy": gain(k * search, run.seconds),
            }


def _union_of_scipys_paths(G, arcs, terminals):
    """Count the edges on the paths among the terminals in SciPy's shortest-path trees."""
    vertices = np.array([arcs.number[node] for node in terminals])
    matrix = peers.sparse_array(arcs)
    used = np.zeros(0, np.int64)
    for batch in np.array_split(vertices, 20):
        _, parents = csgraph.dijkstra(matrix, indices=batch, return_predecessors=True)
        # All paths are walked back together, until each joins one that is walked already.
        rows = np.arange(len(batch)).repeat(len(vertices))
        heads = np.tile(vertices, len(batch))
        found = [used]
        while len(rows):
            tails = parents[rows, heads]
            parents[rows, heads] = -1
            is_new = tails >= 0
            ends = np.array([tails[is_new], heads[is_new]], np.int64)
            rows, heads = rows[is_new], tails[is_new]
            if not G.is_directed():
                ends.sort(axis=0)
            found.append(ends[0] * len(G) + ends[1])
        used = np.unique(np.concatenate(found))
    return len(used)


def back_to_the_map():
    """What edge paths add to the emulator's time, and the distance preserver beside SciPy."""
    for name in "luxembourg", "koala_length":
        G = settled(datasets.load(name))
        arcs = peers.Arcs(G, "weight")
        terminals = shapes.scattered(G, 1000, random.Random(0))
        search = seconds_per_source(arcs, terminals, ["SciPy"])["SciPy"]
        plain = typical(nxp.planar_distance_emulator, G, terminals, weight="weight")
        with_paths = typical(
            nxp.planar_distance_emulator, G, terminals, weight="weight", edge_paths=True
        )
        nxp.verify_emulator(G, with_paths.result, weight="weight", sample=20, seed=0)
        preserver = typical(nxp.distance_preserver, G, terminals, weight="weight")
        found, expected = (
            nxp.terminal_distance_matrix(graph, terminals, weight="weight")
            for graph in (preserver.result, G)
        )
        np.testing.assert_allclose(found, expected, rtol=1e-11)
        yield {
            "graph": datasets.title(name),
            "emulator, s": figure(plain.seconds),
            "with edge paths, s": figure(with_paths.seconds),
            "preserver, s": figure(preserver.seconds),
            "SciPy": gain(len(terminals) * search, preserver.seconds),
            "edges of the preserver": figure(preserver.result.size()),
            "of SciPy's paths": figure(_union_of_scipys_paths(G, arcs, terminals)),
        }


def _slices_arcs(G, k):
    """Return the arcs of the paper's emulator for k random terminals, and those terminals."""
    terminals = shapes.scattered(G, k, random.Random(0))
    H = nxp.planar_distance_emulator(G, terminals, method="slices")
    nxp.verify_emulator(G, H, sample=3, seed=0)
    return H.size(), terminals


def slices_sizes():
    """The paper's emulator beside the graph, the clique and the default emulator."""
    for shape in (shapes.grid, shapes.delaunay):
        for n, k in [(10**4, 100), (10**4, 400), (160_000, 400), (160_000, 1600)]:
            G = settled(shape(n, random.Random(0)))
            arcs, terminals = _slices_arcs(G, k)
            yield {
                "graph": shape.__name__,
                "n": figure(n),
                "k": figure(k),
                "slices": figure(arcs),
                "over √(kn)": figure(arcs / math.sqrt(k * n)),
                "graph, 2m": figure(2 * G.size()),
                "clique": figure(k * (k - 1)),
                "default": figure(nxp.planar_distance_emulator(G, terminals).size()),
            }


def slices_widths():
    """The arcs of the paper's emulator by type, at multiples of sqrt(n / k) as the width."""
    for shape, n, k in (shapes.grid, 10_000, 100), (shapes.delaunay, 160_000, 1600):
        G = settled(shape(n, random.Random(0)))
        terminals = shapes.scattered(G, k, random.Random(0))
        for multiple in 1, 2, 4, 8, 12, 16:
            width = round(multiple * math.sqrt(n / k))
            H = nxp.planar_distance_emulator(G, terminals, method="slices", width=width)
            nxp.verify_emulator(G, H, sample=3, seed=0)
            yield {
                "graph": shape.__name__,
                "n": figure(n),
                "k": figure(k),
                "multiple": figure(multiple),
                "width": figure(width),
                "all arcs": figure(H.size()),
                **{name: figure(H.graph[key]) for name, key in ARC_TYPES.items()},
            }


def many_terminals():
    """A routed emulator with so many terminals that the graph is cut into parts."""
    G = settled(datasets.load("berlin"))
    terminals = shapes.scattered(G, 100_000, random.Random(0))
    run = once(nxp.planar_distance_emulator, G, terminals, method="routed")
    nxp.verify_emulator(G, run.result, sample=20, seed=0)
    yield {
        "berlin, k = 100,000: arcs": figure(run.result.size()),
        "seconds": figure(run.seconds),
        "MB": figure(run.megabytes),
    }
