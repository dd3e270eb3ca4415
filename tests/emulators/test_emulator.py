import io
import json
import pickle
import random
import tracemalloc

import networkx as nx
import pytest
from scipy import sparse

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import (
    assert_emulates,
    assert_emulates_by_scipy,
    each_family,
    instances,
    run_python,
    searched,
)

METHODS = ["auto", "routed", "clique", "slices"]


@pytest.mark.bounds
@each_family
@pytest.mark.parametrize("method", METHODS[:3])
def test_emulator_is_exact(family, method, scaled_down):
    for seed, (G, terminals) in enumerate(instances(family, 4 if method == "clique" else 12)):
        H = nxp.planar_distance_emulator(G, terminals, method=method, polish=seed % 3)
        assert_emulates(H, G, terminals)
        k = len(set(terminals))
        assert (H.graph["n"], H.graph["k"]) == (len(G), k)
        if method == "auto":
            assert H.number_of_edges() <= min(k * (k - 1), 2 * G.number_of_edges())
        else:
            assert H.graph["method"] == method


def test_routing_and_polishing_each_shrink_the_emulator():
    rng = random.Random(0)
    G = shapes.delaunay(5000, rng)
    terminals = shapes.scattered(G, 150, rng)
    rough = nxp.planar_distance_emulator(G, terminals, polish=0)
    polished = nxp.planar_distance_emulator(G, terminals, polish=2)
    assert polished.number_of_edges() < rough.number_of_edges() < 150 * 149 / 5
    assert_emulates(polished, G, terminals)


@pytest.mark.parametrize("method", METHODS)
def test_emulator_survives_storage(method):
    G = nx.relabel_nodes(nx.grid_2d_graph(9, 9), lambda cell: f"aux{9 * cell[0] + cell[1]}")
    terminals = list(G)[::5]
    H = nxp.planar_distance_emulator(G, terminals, method=method)
    assert {type(value) for value in H.graph.values()} <= {str, int, bool}
    assert b"nx_planar_emulator" not in pickle.dumps(H)
    assert b"numpy" not in pickle.dumps(H)
    file = io.BytesIO()
    nx.write_graphml(H, file)
    for copy in [
        pickle.loads(pickle.dumps(H)),
        nx.parse_graphml(file.getvalue()),
        nx.node_link_graph(json.loads(json.dumps(nx.node_link_data(H, edges="e"))), edges="e"),
    ]:
        assert_emulates(copy, G, terminals)
        assert H.graph.items() <= copy.graph.items()


def test_same_emulator_for_any_hash_seed_and_thread_count():
    code = f"""
        import os, networkx as nx, nx_planar_emulator as nxp
        G = nx.relabel_nodes(nx.grid_2d_graph(60, 60), str)
        for graph in G, G.subgraph(list(G)[:1500]):
            for method in {METHODS}:
                H = nxp.planar_distance_emulator(
                    graph, set(list(G)[:1500:13]), method=method, n_jobs=int(os.environ["JOBS"])
                )
                print(H.graph, H.nodes(data=True), H.edges(data=True))
    """
    first, second = (run_python(code, PYTHONHASHSEED=jobs, JOBS=jobs) for jobs in (1, 3))
    assert first == second


def test_long_distances():
    G = nx.cycle_graph(150_000)
    terminals = list(range(0, 150_000, 5000))
    H = nxp.planar_distance_emulator(G, terminals)
    assert H.number_of_edges() == 60
    assert searched(H, terminals, nx.single_source_dijkstra_path_length)[0] == {
        node: min(node, 150_000 - node) for node in terminals
    }


def test_clique_that_cannot_fit_is_refused_with_a_way_out():
    path = sparse.eye(600_000, k=1, format="csr")
    with pytest.raises(MemoryError, match=r"The clique .* Use method='auto'"):
        nxp.planar_distance_emulator(path, None, directed=False, method="clique")


def peak_bytes(function, *args):
    function(*args)  # the compiler's memory does not count
    tracemalloc.start()
    try:
        return function(*args), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("width", [3, 5, 12])
def test_long_separator_gets_no_square_table(width):
    rng = random.Random(0)
    G = shapes.flask(60_000, rng, width)
    terminals = shapes.on_the_wheel(G, 100, rng)
    H, peak = peak_bytes(nxp.planar_distance_emulator, G, terminals)
    assert peak < 100e6
    assert H.number_of_edges() < 300
    assert_emulates_by_scipy(H, G, terminals)


def test_mostly_terminals_need_no_table_of_their_pairs():
    G = nx.grid_2d_graph(65, 65)
    H, peak = peak_bytes(nxp.planar_distance_emulator, G, list(G)[:4096])
    assert peak < 30e6
    assert H.number_of_edges() <= 2 * G.number_of_edges()
    assert_emulates_by_scipy(H, G, list(G)[:4096], sample=50)
