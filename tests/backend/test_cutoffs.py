"""A cutoff of any numeric type keeps just the nodes that NetworkX keeps."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from .comparing import assert_same

CUTOFFS = [
    np.float32(0.7),
    np.float32(2.1),
    np.float32(2**24 + 4),
    np.float32("inf"),
    np.float32(-1),
    np.float64(1.4),
    np.longdouble("0.7"),
    np.int8(2),
    np.uint8(0),
    np.int64(2**53 + 3),
    np.uint64(2**64 - 1),
    Fraction(7, 10),
    Decimal("1.5"),
    float("nan"),
    True,
    2**53 + 3,
]
LENGTHS = [0.7, np.float64(0.7), 1, 1.0, 2**24 + 5, np.int64(2**24 + 5), 2.0**53 + 4, 2**33]


def path_with(*lengths):
    G = nx.Graph()
    G.add_weighted_edges_from((v, v + 1, length) for v, length in enumerate(lengths))
    return G


@pytest.mark.parametrize("cutoff", CUTOFFS, ids=repr)
def test_cutoff_is_compared_as_networkx_compares_it(cutoff):
    for length in LENGTHS:
        assert_same("all_pairs_dijkstra_path_length", path_with(*[length] * 4), cutoff=cutoff)
    assert_same("all_pairs_dijkstra_path_length", path_with(0.7, 1, 0.4, 1), cutoff=cutoff)
    assert_same("all_pairs_shortest_path_length", nx.path_graph(5), cutoff=cutoff)


def test_half_precision_cutoff_rounds_lengths_and_levels():
    assert_same("all_pairs_dijkstra_path_length", path_with(0.1, 0.1), cutoff=np.float16(0.1))
    G, cutoff = nx.path_graph(2060), np.float16(2052)
    _, row = next(nx.all_pairs_shortest_path_length(G, cutoff, backend="planar_emulator"))
    assert row == nx.single_source_shortest_path_length(G, 0, cutoff)


def test_weights_whose_types_disagree_about_the_cutoff_are_declined():
    G, cutoff = path_with(0.7, np.float64(0.7)), np.float32(0.7)
    if (cutoff < 0.7) == (cutoff < np.float64(0.7)):  # as under NumPy 1
        assert_same("all_pairs_dijkstra_path_length", G, cutoff=cutoff)
        return
    with pytest.raises(NotImplementedError) as caught:
        nx.all_pairs_dijkstra_path_length(G, cutoff, backend="planar_emulator")
    assert "compare with the cutoff unequally" in str(caught.value.__cause__)


@pytest.mark.parametrize(
    "name", ["all_pairs_dijkstra_path_length", "all_pairs_shortest_path_length"]
)
def test_a_cutoff_that_is_no_number_is_declined(name):
    with pytest.raises(NotImplementedError) as caught:
        getattr(nx, name)(nx.path_graph(3), "2", backend="planar_emulator")
    assert "cannot be compared" in str(caught.value.__cause__)


def test_a_hub_at_the_cutoff_is_reached_and_leads_no_further():
    star = nx.star_graph(5)
    rows = nx.all_pairs_shortest_path_length(star, cutoff=1, backend="planar_emulator")
    assert dict(rows) == dict(nx.all_pairs_shortest_path_length(star, 1, backend="networkx"))
