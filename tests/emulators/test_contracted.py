"""Emulators of weighted and directed graphs."""

import io
import json
import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators import contracted

from ..support import (
    assert_close,
    assert_emulates,
    assert_emulates_by_scipy,
    dijkstra,
    each_graph,
    is_integral,
    run_python,
    searched,
    weighted_instances,
)

emulator = nxp.planar_distance_emulator


@pytest.mark.bounds
@each_graph
def test_emulator_is_exact(family, scaled_down):
    for seed, (G, terminals) in enumerate(weighted_instances(family)):
        expected, exactly = searched(G, terminals, dijkstra), is_integral(G)
        for method in ["auto", "contracted" if seed % 4 else "clique"]:
            H = emulator(G, terminals, weight="weight", method=method, polish=(seed + 1) % 3)
            assert_close(searched(H, terminals, dijkstra), expected, exactly)
            assert {type(w) for *_, w in H.edges(data="weight")} <= {int if exactly else float}
            if method == "auto":
                arcs = nx.DiGraph(G).size() - nx.number_of_selfloops(nx.DiGraph(G))
                assert H.size() <= min(len(terminals) * (len(terminals) - 1), arcs)
            else:
                assert H.graph["method"] == method
        assert_close(nxp.emulator_apsp(H, terminals), expected, exactly)
        assert nxp.verify_emulator(G, H, weight="weight")


@pytest.mark.parametrize("family", shapes.FAR_FROM_PLANAR, ids=lambda family: family.__name__)
@pytest.mark.parametrize("k", [12, 150])
def test_hop_counts_far_from_planar(family, k):
    rng = random.Random(0)
    G = family(900, rng)
    terminals = shapes.scattered(G, k, rng)
    H = emulator(G, terminals)
    assert_emulates(H, G, terminals)
    assert H.graph["planar"] is False
    assert H.size() <= min(k * (k - 1), 2 * G.size())


def test_overpasses_cost_little():
    rng = random.Random(0)
    G = shapes.holed_grid(20_000, rng)
    terminals = shapes.scattered(G, 200, rng)
    planar = emulator(G, terminals, method="routed")
    H = emulator(shapes.with_overpasses(G, 15, rng), terminals)
    assert H.graph["method"] == "contracted"
    assert H.size() < 1.5 * planar.size()
    assert_emulates_by_scipy(H, G, terminals)


def test_only_few_terminals_on_an_open_grid_are_routed():
    for family, k, method in [
        (shapes.grid, 20, "routed"),
        (shapes.grid, 40, "contracted"),
        (shapes.delaunay, 20, "contracted"),
    ]:
        G = family(2500, rng := random.Random(0))
        H = emulator(G, terminals := shapes.scattered(G, k, rng))
        assert H.graph["method"] == method
        assert_emulates(H, G, terminals)


@pytest.mark.bounds
@pytest.mark.parametrize("surplus", [0, math.inf], ids=["shortcuts", "original links"])
@pytest.mark.parametrize("weights", [[1], [0, 1, 1], [0.1, 0.2, 0.3, 2**0.5]])
@pytest.mark.parametrize("directed", [False, True])
def test_marked_arcs_of_several_sweeps(
    surplus, weights, directed, scaled_down, set_constants, monkeypatch
):
    """The marked paths are exact as they are, in either form and without any reduction."""
    forms = []

    def no_removal(links, terminals, traits, degree_limits=None):
        if degree_limits is not None:
            forms.append(links)
        return links

    set_constants(MOST_SURPLUS=surplus)
    monkeypatch.setattr(contracted, "remove_vertices", no_removal)
    rng = random.Random(0)
    G = shapes.kings_grid(600, rng).to_directed() if directed else shapes.kings_grid(600, rng)
    nx.set_edge_attributes(G, {edge: rng.choice(weights) for edge in G.edges}, "weight")
    terminals = shapes.scattered(G, 75, rng)
    H = emulator(G, terminals, weight="weight", method="contracted", polish=0)
    assert_close(searched(H, terminals, dijkstra), searched(G, terminals, dijkstra), is_integral(G))
    assert len(forms) == 2


@pytest.mark.parametrize("weight", [None, "weight"])
def test_sparse_array_that_stores_each_edge_once(weight):
    rng = random.Random(0)
    G = nx.convert_node_labels_to_integers(shapes.with_lengths(shapes.grid(150, rng), rng))
    A = sparse.triu(nx.to_scipy_sparse_array(G), format="csr")
    if weight is None:
        A = A.astype(bool)
    terminals = list(range(0, len(G), 11))
    H = emulator(A, terminals, weight=weight, directed=False)
    expected = csgraph.dijkstra(
        sparse.csr_matrix(A.toarray()), directed=False, indices=terminals, unweighted=not weight
    )
    found = [[nx.dijkstra_path_length(H, u, v) for v in terminals] for u in terminals]
    np.testing.assert_allclose(found, expected[:, terminals], rtol=1e-12)
    assert nxp.verify_emulator(A, H, weight=weight, directed=False)
    with pytest.raises(nx.NetworkXError, match="or directed=, pass the same"):
        nxp.verify_emulator(A, H, weight=weight)


def test_directed_false_is_refused_for_a_directed_networkx_graph():
    G = nx.path_graph(3, nx.DiGraph)
    with pytest.raises(nx.NetworkXError, match="to_undirected"):
        emulator(G, None, directed=False)
    with pytest.raises(nx.NetworkXError, match="to_undirected"):
        nxp.verify_emulator(G, emulator(G, None), directed=False)


def test_one_way_dead_ends_go():
    G = nx.DiGraph()
    nx.add_path(G, ["unreached", "s", 1, 2, "t", "dead end"], weight=2)
    nx.add_cycle(G, [1, "x", "y"], weight=0)
    H = emulator(G, "st", weight="weight")
    assert list(H.edges(data="weight")) == [("s", "t", 6)]


def test_paths_that_only_cross_keep_no_crossing():
    """Only opposite terminals are joined through the centre; the others have one between them."""
    G = nx.star_graph(["centre", *"abcdef"])
    nx.set_edge_attributes(G, 100, "weight")
    for u, v in ["ab", "bc", "cd", "de", "ef", "fa"]:
        nx.add_path(G, [u, *((u, step) for step in range(98)), v], weight=1)
    terminals = list(G)[1:]  # so many that no search for a witness gets round
    assert "centre" in emulator(G, terminals, weight="weight", polish=0)
    H = emulator(G, terminals, weight="weight")
    assert "centre" not in H
    assert_emulates_by_scipy(H, G, terminals, "weight")


def test_hub_with_more_turns_than_are_recorded():
    G = nx.DiGraph()
    for leaf in range(100):
        nx.add_path(G, [("from", leaf), ("in", leaf // 2), "hub", ("out", leaf), leaf], weight=leaf)
    terminals = [*range(100), *(("from", leaf) for leaf in range(100))]
    H = emulator(G, terminals, weight="weight")
    assert H.size() == 200
    assert searched(H, terminals, dijkstra) == searched(G, terminals, dijkstra)


def test_polishing_is_left_out_where_it_costs_too_much(set_constants):
    rng = random.Random(0)
    G = shapes.with_lengths(shapes.grid(900, rng), rng)
    terminals = shapes.scattered(G, 200, rng)
    polished = emulator(G, terminals, weight="weight").size()
    set_constants(MOST_TERMINALS_AT_ONCE=100)
    rough = emulator(G, terminals, weight="weight")
    assert polished < rough.size() < 2 * G.size()
    assert_emulates_by_scipy(rough, G, terminals, "weight")


def test_floats_survive_storage():
    rng = random.Random(0)
    G = shapes.with_lengths(nx.relabel_nodes(shapes.grid(100, rng), str).to_directed(), rng)
    H, file = emulator(G, list(G)[::7], weight="weight"), io.BytesIO()
    nx.write_graphml(H, file)
    assert_emulates_by_scipy(H, G, list(G)[::7], "weight")
    text = json.dumps(nx.node_link_data(H, edges="e"))
    for copy in [
        nx.parse_graphml(file.getvalue()),
        nx.node_link_graph(json.loads(text), edges="e"),
    ]:
        assert nx.to_dict_of_dicts(copy) == nx.to_dict_of_dicts(H)
        assert H.graph.items() <= copy.graph.items()
        assert nxp.verify_emulator(G, copy, weight="weight")


def test_same_emulator_for_any_hash_seed_and_thread_count():
    code = """
        import os, random, networkx as nx, nx_planar_emulator as nxp
        from benchmarks import shapes
        G = nx.relabel_nodes(nx.grid_2d_graph(50, 50), str).to_directed()
        shapes.with_lengths(G, random.Random(0))
        for graph in G, G.subgraph(list(G)[:1000]):
            for method in "auto", "clique":
                H = nxp.planar_distance_emulator(
                    graph, set(list(G)[:1000:9]), weight="weight", method=method,
                    n_jobs=int(os.environ["JOBS"]),
                )
                print(H.graph, H.nodes(data=True), H.edges(data=True))
    """
    first, second = (run_python(code, PYTHONHASHSEED=jobs, JOBS=jobs) for jobs in (1, 3))
    assert first == second


@pytest.mark.parametrize("method", ["routed", "slices"])
def test_the_planar_methods_refuse_weights_and_directions(method):
    with pytest.raises(nx.NetworkXNotImplemented, match="counts edges"):
        emulator(nx.path_graph(3), None, weight="weight", method=method)
    with pytest.raises(nx.NetworkXNotImplemented, match="G is directed"):
        emulator(nx.path_graph(3, nx.DiGraph), None, method=method)


@pytest.mark.parametrize(("weight", "harmless", "wrong"), [(10**12, 0, 1), (0.1, 1e-15, 1e-8)])
def test_verification_allows_for_rounding_in_floats_only(weight, harmless, wrong):
    G = nx.Graph([(0, 1, {"km": weight}), (1, 2, {"km": weight})])
    H = emulator(G, [0, 2], weight="km")
    with pytest.raises(nx.NetworkXError, match="built with weight="):
        nxp.verify_emulator(G, H)
    H[0][2]["weight"] += harmless
    assert nxp.verify_emulator(G, H, weight="km")
    H[0][2]["weight"] += wrong
    with pytest.raises(nx.NetworkXError, match="From 0 to 2"):
        nxp.verify_emulator(G, H, weight="km")


def test_clique_where_few_pairs_are_connected():
    G = nx.complete_bipartite_graph(6, 6).to_directed()
    G.remove_edges_from([(u, v) for u, v in G.edges if u > v])
    G.add_edges_from(
        [(("from", node), node) for node in range(6)] + [(v, "to") for v in range(6, 12)]
    )
    terminals = ["to", *(("from", node) for node in range(6))]
    H = emulator(G, terminals, polish=0)
    assert H.size() == 6
    assert_emulates(H, G, terminals)
