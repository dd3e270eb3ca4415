"""Seeded instances, and expected values that come from NetworkX alone."""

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


def searched(G, terminals, search=nx.single_source_shortest_path_length):
    expected = {}
    for source in terminals:
        reached = search(G, source)
        expected[source] = {target: reached[target] for target in terminals if target in reached}
    return expected


def searched_matrix(G, rows, columns=None):
    reached = (nx.single_source_shortest_path_length(G, row) for row in rows)
    columns = rows if columns is None else columns
    table = [[found.get(column, np.inf) for column in columns] for found in reached]
    return np.array(table).reshape(len(rows), len(columns))


def assert_emulates(H, G, terminals):
    assert type(H) is nx.DiGraph
    assert {node for node, marked in H.nodes(data="terminal") if marked} == set(terminals)
    assert all(type(w) is int and 0 <= w <= len(G) for *_, w in H.edges(data="weight"))
    assert all(node in G or isinstance(node, str) for node in H)
    assert searched(H, terminals, nx.single_source_dijkstra_path_length) == searched(G, terminals)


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
