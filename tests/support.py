"""Seeded instances, and expected values that come from NetworkX and SciPy alone."""

import math
import os
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes

ROOT = Path(__file__).parent.parent

each_family = pytest.mark.parametrize(
    "family", shapes.ORDINARY + shapes.HARD, ids=lambda family: family.__name__
)


def instances(family, count, largest=250):
    """Yield graphs with terminals: scattered, in one or two clusters, or everywhere."""
    for seed in range(count):
        rng = random.Random(f"{family.__name__} {seed}")
        G = family(rng.randint(12, largest), rng)
        k = rng.randint(2, 45)
        yield (
            G,
            [
                shapes.scattered(G, k, rng),
                shapes.clustered(G, k, rng),
                shapes.clustered(G, k // 2, rng) + shapes.scattered(G, 3, rng),
                shapes.scattered(G, 100, rng),
            ][seed % 4],
        )


each_graph = pytest.mark.parametrize(
    "family",
    [*shapes.ORDINARY, *shapes.HARD, *shapes.FAR_FROM_PLANAR, shapes.star, shapes.tube],
    ids=lambda family: family.__name__,
)

WEIGHTS = [
    lambda rng: rng.randint(1, 100),
    lambda rng: rng.choice([0, 0, 1, 2]),  # cycles of length 0, and ties
    lambda rng: rng.random(),
    lambda rng: rng.choice([0.0, 0.1, 0.2, 0.3, 2**0.5]),  # ties that rounding breaks
    lambda rng: 10 ** rng.uniform(-9, 9),
    lambda rng: rng.randint(2**32, 2**40),
    lambda rng: rng.choice([1, 2, 3, 4, math.inf]),
]


def weighted_instances(family, largest=150):
    """Yield each kind of weight on an undirected and on a directed graph, with terminals.

    Some graphs have loops and parallel edges, and the directed ones many strong components.
    """
    for seed, (plain, terminals) in enumerate(instances(family, 2 * len(WEIGHTS), largest)):
        rng = random.Random(f"{family.__name__} {seed} weights")
        directed, multiple = seed % 2, seed % 3 == 0
        G = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][directed][multiple]()
        G.add_nodes_from(plain)
        edges = list((plain.to_directed() if directed else plain).edges)
        edges = [edge for edge in edges if rng.random() > 0.2 * directed]
        edges += rng.sample(edges, len(edges) // 8) + [(node, node) for node in terminals[:3]]
        G.add_weighted_edges_from((u, v, WEIGHTS[seed // 2](rng)) for u, v in edges)
        yield G, list(dict.fromkeys(terminals))[:45]


def dijkstra(G, source, weight="weight"):
    """NetworkX's search, less what it reaches only by an infinite edge."""
    reached = nx.single_source_dijkstra_path_length(G, source, weight=weight, backend="networkx")
    return {node: distance for node, distance in reached.items() if distance < math.inf}


def is_integral(G):
    return all(type(w) is int or w == math.inf for *_, w in G.edges(data="weight", default=1))


def assert_route(G, path, source, target, distance, weight="weight"):
    """Check a path edge by edge."""
    assert (path[0], path[-1], len(path)) == (source, target, len(set(path)))
    assert math.isclose(nx.path_weight(G, path, weight), distance, rel_tol=1e-12)


def assert_close(found, expected, exactly):
    """Compare dicts of dicts, and their order."""
    assert [(u, list(row)) for u, row in found.items()] == [
        (u, list(row)) for u, row in expected.items()
    ]
    values = [[d for row in rows.values() for d in row.values()] for rows in (found, expected)]
    np.testing.assert_allclose(*values, rtol=0 if exactly else 1e-12)


def searched(G, terminals, search=nx.single_source_shortest_path_length):
    expected = {}
    for source in terminals:
        reached = search(G, source)
        expected[source] = {target: reached[target] for target in terminals if target in reached}
    return expected


def searched_matrix(G, rows, columns=None, search=nx.single_source_shortest_path_length):
    reached = (search(G, row) for row in rows)
    columns = rows if columns is None else columns
    table = [[found.get(column, np.inf) for column in columns] for found in reached]
    return np.array(table).reshape(len(rows), len(columns))


def assert_emulates(H, G, terminals):
    assert type(H) is nx.DiGraph
    assert {node for node, marked in H.nodes(data="terminal") if marked} == set(terminals)
    assert all(type(w) is int and 0 <= w <= len(G) for *_, w in H.edges(data="weight"))
    assert all(node in G or isinstance(node, str) for node in H)
    assert searched(H, terminals, nx.single_source_dijkstra_path_length) == searched(G, terminals)


def assert_emulates_by_scipy(H, G, terminals, weight=None, sample=None):
    """Compare the distances from each terminal, or from a ``sample`` of them, to all terminals."""
    csgraph = pytest.importorskip("scipy.sparse.csgraph")
    terminals = list(terminals)
    sources = terminals if sample is None else random.Random(0).sample(terminals, sample)

    def distances(graph, weight):
        index = {node: number for number, node in enumerate(graph)}
        arcs = nx.DiGraph()  # of parallel edges, the shortest is added last and stays
        arcs.add_nodes_from(graph)
        edges = graph.to_directed(as_view=True).edges(data=True)
        lengths = [(u, v, data.get(weight, 1)) for u, v, data in edges]
        arcs.add_weighted_edges_from(sorted(lengths, key=lambda arc: -arc[2]))
        A = nx.to_scipy_sparse_array(arcs, dtype=float)
        A.indices = A.indices.astype(np.int32)  # old releases of SciPy search only with these
        A.indptr = A.indptr.astype(np.int32)
        rows = csgraph.dijkstra(A, indices=[index[node] for node in sources])
        return rows[:, [index[node] for node in terminals]]

    np.testing.assert_allclose(distances(H, "weight"), distances(G, weight), rtol=1e-12)


def start_python(code, *options, **environment):
    return subprocess.Popen(
        [sys.executable, *options, "-c", textwrap.dedent(code)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def output_of(process):
    try:
        out, errors = process.communicate(timeout=600)
    finally:
        process.kill()
    assert process.returncode == 0, out + errors
    return out.strip()


def run_python(code, *options, **environment):
    """Run code in a new interpreter, and return what it prints."""
    return output_of(start_python(code, *options, **environment))
