"""The benchmark's lower bound on the size of an emulator, against the exact rank."""

import random
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes
from benchmarks.lower_bound import in_general_position, lower_bound


def rational_rank(rows):
    """Gaussian elimination on rows that map each column to its non-zero entry."""
    row_of_pivot = {}
    for row in rows:
        while row and min(row) in row_of_pivot:
            other = row_of_pivot[min(row)]
            factor = row[min(row)] / other[min(row)]
            entries = {c: row.get(c, 0) - factor * other.get(c, 0) for c in row.keys() | other}
            row = {column: entry for column, entry in entries.items() if entry}
        if row:
            row_of_pivot[min(row)] = row
    return len(row_of_pivot)


def path_rows(G, terminals):
    for source in terminals:
        paths = nx.single_source_dijkstra_path(G, source, backend="networkx")
        for target in paths.keys() & terminals:
            edges = pairwise(paths[target])
            yield {edge if G.is_directed() else tuple(sorted(edge)): Fraction(1) for edge in edges}


@pytest.mark.parametrize("family", [shapes.grid, shapes.delaunay, shapes.kings_grid])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("k", [4, 12, 30])
def test_bound_is_the_exact_rank(family, kind, k):
    rng = random.Random(k)
    G = kind(nx.convert_node_labels_to_integers(family(250, rng)))
    G.remove_edges_from([edge for edge in G.edges if rng.random() < 0.15])
    A = in_general_position(nx.to_scipy_sparse_array(G, dtype=float), np.random.default_rng(k))
    G = nx.from_scipy_sparse_array(A, create_using=kind)
    terminals = rng.sample(list(G), k)
    links, rank = lower_bound(A, terminals)
    assert rank == rational_rank(path_rows(G, terminals))
    assert rank <= links


def test_two_bundles_that_cross_have_rank_three_and_four_links():
    G = nx.DiGraph([(0, 4), (1, 4), (4, 2), (4, 3)])
    A = nx.to_scipy_sparse_array(G, range(5), dtype=float)
    assert lower_bound(in_general_position(A, np.random.default_rng(0)), [0, 1, 2, 3]) == (4, 3)
