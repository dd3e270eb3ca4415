"""Registration, declining, the cache and the settings."""

import copy
import inspect
import logging
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import pytest

import _nx_planar_emulator
import nx_planar_emulator as nxp
from nx_planar_emulator._backend import work_estimates
from nx_planar_emulator._backend.dispatch import SERVED, networkx_own
from nx_planar_emulator._backend.interface import interface
from nx_planar_emulator._engines import network
from nx_planar_emulator._inputs import threads

from ..support import run_python

OURS = "Using backend 'planar_emulator'"


@pytest.fixture
def preferred(caplog):
    nxp.terminal_distance_matrix(nx.path_graph(2))  # loading the kernels is no longer a cost
    with nx.config.backend_priority(algos=["planar_emulator"]), caplog.at_level(logging.DEBUG):
        yield caplog


def test_info_lists_exactly_what_is_served():
    protocol = {"can_run", "should_run", "convert_from_nx", "convert_to_nx"}
    assert set(_nx_planar_emulator.get_info()["functions"]) == set(vars(interface)) - protocol
    assert "planar_emulator" in nx.diameter.backends


@pytest.mark.parametrize("name", SERVED)
def test_every_parameter_of_networkx_is_known(name):
    """NetworkX may pass a default on, and a call with an unknown argument is declined."""
    parameters = inspect.signature(networkx_own(name)).parameters.values()
    theirs = [
        (p.name, p.default)
        for p in parameters
        if p.name not in ("backend", "backend_kwargs", "kwargs")
    ]
    assert list(SERVED[name].defaults.items())[: len(theirs)] == theirs


@pytest.mark.parametrize("backend", [None, "networkx", "planar_emulator"])
def test_own_functions_take_backend(backend):
    G = nx.path_graph(5)
    assert nxp.terminal_apsp(G, [0, 4], backend=backend)[0][4] == 4
    assert nxp.planar_distance_emulator(G, [0, 4], backend=backend)[0][4] == {"weight": 4}
    assert pickle.loads(pickle.dumps(nxp.terminal_apsp))(G)[1][3] == 2


@pytest.mark.parametrize(
    "imports",
    ["networkx as nx, nx_planar_emulator as nxp", "nx_planar_emulator as nxp, networkx as nx"],
)
def test_imports_are_silent_and_only_register_patches_networkx(imports):
    code = f"""
        import {imports}
        print(hasattr(nx, "terminal_apsp"), end=" ")
        nxp.register()
        print(nx.terminal_apsp is nxp.terminal_apsp, hasattr(nx, "planar_distance_emulator"))
    """
    assert run_python(code, "-W", "error") == "False True True"


def test_priority_from_the_environment_and_no_numba_for_a_declined_call():
    code = """
        import sys, networkx as nx
        G = nx.path_graph(3000)
        nx.diameter(nx.path_graph(9)), nx.shortest_path_length(G, 0, 9), nx.is_planar(nx.DiGraph(G))
        nx.set_edge_attributes(G, 2, "w")
        nx.diameter(G, usebounds=True, weight="w")
        grid = nx.grid_2d_graph(35, 35)
        nx.diameter(grid, usebounds=True), dict(nx.all_pairs_shortest_path_length(grid, 2))
        nx.closeness_centrality(nx.Graph((v, v + 1) for v in range(0, 9000, 2)))
        print("nx_planar_emulator" in sys.modules, "numba" in sys.modules)
        print(nx.diameter(G), "numba" in sys.modules)
    """
    output = run_python(code, "-W", "error", NETWORKX_BACKEND_PRIORITY="planar_emulator")
    assert output.split() == ["True", "False", "2999", "True"]


def big(weight=1, kind=nx.Graph):
    return kind((0, leaf, {"weight": weight}) for leaf in range(1, 1001))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: nx.diameter(nx.path_graph(9)), "too little work"),
        (lambda: nx.shortest_path(big(), 1, 2), "breadth-first search is as fast"),
        (lambda: nx.all_pairs_dijkstra_path_length(big(), weight=max), "weight is a function"),
        (lambda: nx.shortest_path_length(big(), 1, 2), "breadth-first search is as fast"),
        (lambda: nx.closeness_centrality(big(), 0), "a few searches"),
        (lambda: nx.diameter(big(), e={0: 1}), "e= is given"),
        (lambda: nx.center(big()), "linear-time method for trees"),
    ],
)
def test_declines_give_their_reason(call, reason, preferred):
    call()
    assert reason in preferred.text
    assert OURS not in preferred.text


def test_too_little_work_depends_on_the_call_alone(preferred, monkeypatch):
    G, millisecond = nx.path_graph(9), 10**6
    monkeypatch.setattr(work_estimates, "_declined_work", 1e15)
    assert work_estimates.too_little_work_for_now(G, 10 * millisecond) is None
    assert work_estimates.too_little_work(G, 10 * millisecond) == "the call is too little work"
    assert work_estimates.too_little_work(G, 10_000 * millisecond) is None


def test_attr_is_declined():
    with pytest.raises(NotImplementedError) as caught:
        nx.barycenter(nx.path_graph(3), attr="total", backend="planar_emulator")
    assert "attr= is given" in str(caught.value.__cause__)


def test_weights_are_never_cached(preferred):
    G = big()
    assert next(nx.all_pairs_dijkstra_path_length(G))[1][1] == 1
    assert OURS in preferred.text
    G[0][1]["weight"] = 3
    assert next(nx.all_pairs_dijkstra_path_length(G))[1][1] == 3


def test_one_way_view_falls_back(preferred):
    view = nx.subgraph_view(nx.path_graph(1000), filter_edge=lambda u, v: u < v)
    assert dict(nx.all_pairs_shortest_path_length(view, 3))[5] == {5: 0, 6: 1, 7: 2, 8: 3}


def test_fallback_gets_an_unspent_iterator(preferred):
    view = nx.subgraph_view(nx.cycle_graph(1000), filter_edge=lambda u, v: (u + 1) % 1000 == v)
    assert nx.eccentricity(view, iter([5])) == {5: 999}
    assert list(nx.harmonic_centrality(view, iter([5]))) == [5]
    assert "from one end only" in preferred.text


def test_declined_call_looks_at_no_other_weight(preferred):
    class Counted(dict):
        reads = 0

        def get(self, *args):
            Counted.reads += 1
            return super().get(*args)

    G = nx.Graph()
    G.edge_attr_dict_factory = Counted
    G.add_edges_from((v, v + 1) for v in range(0, 4000, 2))
    assert nx.closeness_centrality(G, 0, distance="weight") == 1 / 3999
    assert Counted.reads == 2


def test_embedding_is_reused(monkeypatch, scaled_down):
    work = []
    embed = network.embed
    monkeypatch.setattr(network, "embed", lambda graph: work.append("embed") or embed(graph))
    G = nx.grid_2d_graph(20, 20)
    for _ in range(2):
        nx.wiener_index(G, backend="planar_emulator")
        nxp.terminal_distance_matrix(G)
        nxp.planar_distance_emulator(G, list(G)[::9])
    assert work == ["embed"]
    with nx.config(cache_converted_graphs=False):
        nxp.planar_distance_emulator(G, list(G)[::9])
    assert len(work) == 2


def test_never_stale():
    G = nx.path_graph(5)
    view = G.subgraph(range(5))

    def diameters():
        return [nx.diameter(graph, backend="planar_emulator") for graph in (G, view)]

    assert diameters() == [4, 4]
    rows = nx.all_pairs_shortest_path_length(G, backend="planar_emulator")
    G.add_edge(0, 4)
    assert diameters() == [2, 2]
    assert next(rows)[1][4] == 1
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([*nx.complete_graph(5).edges, ()])
    assert diameters() == [1, 1]
    G.__networkx_cache__ = None
    assert diameters() == [1, 1]


def test_nothing_of_ours_is_pickled():
    G = nx.grid_2d_graph(30, 30)
    nx.diameter(G, backend="planar_emulator")
    nxp.terminal_apsp(G, list(G)[:50], backend="planar_emulator")
    stored = pickle.dumps(G)
    assert b"planar_emulator" not in stored
    assert b"numpy" not in stored
    for twin in (pickle.loads(stored), copy.deepcopy(G)):
        assert nx.radius(twin, backend="planar_emulator") == 30


def test_threads_on_one_graph_get_no_warning_of_the_cache():
    G, interval = nx.path_graph(5), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = set(pool.map(partial(nx.is_planar, backend="planar_emulator"), [G] * 2000))
    finally:
        sys.setswitchinterval(interval)
    assert found == {True}


def test_thread_count(monkeypatch):
    monkeypatch.setattr(threads, "_usable_cores", lambda: 6)
    assert [threads.make_workers(n).count for n in (None, 2, -1, -2, -9)] == [6, 2, 6, 5, 1]
    with nx.config.backends.planar_emulator(n_jobs=1):
        assert [threads.make_workers(n).count for n in (None, 3)] == [1, 3]
        monkeypatch.setattr(threading.Thread, "start", None)
        assert nx.wiener_index(nx.path_graph(3000), backend="planar_emulator") == 4_499_999_500


@pytest.mark.parametrize(("is_compiled", "is_served"), [(True, True), (False, False)])
def test_compiling_counts_as_a_cost(is_compiled, is_served, monkeypatch):
    monkeypatch.setattr(work_estimates, "kernels_in_use", lambda: False)
    monkeypatch.setattr(work_estimates, "has_kernel_files", lambda: is_compiled)
    monkeypatch.setattr(work_estimates, "_declined_work", 0)
    call = (nx.grid_2d_graph(30, 30),)
    reason = SERVED["betweenness_centrality"].objection_under_priority(call, {})
    assert (reason is None) == is_served
