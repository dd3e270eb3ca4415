"""Loops over single pairs, under the setting cache_weights."""

import copy
import logging
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

from benchmarks import shapes
from nx_planar_emulator._backend import single_pairs

from ..support import assert_route, run_python
from .comparing import assert_same, outcome

NAMES = [
    "shortest_path",
    "shortest_path_length",
    "dijkstra_path",
    "dijkstra_path_length",
    "bidirectional_dijkstra",
]


@pytest.fixture
def built(monkeypatch, caplog):
    """Turn the setting on, and return a function that counts the oracles built."""
    monkeypatch.setattr(single_pairs, "current_start_up_cost", lambda: 0)
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    with (
        nx.config.backend_priority(algos=["planar_emulator"]),
        nx.config.backends.planar_emulator(cache_weights=True),
    ):
        yield lambda: caplog.text.count("Oracle by method")


def streets(weights=None):
    rng = random.Random(0)
    G = nx.MultiDiGraph(shapes.grid(400, rng))
    G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.2])
    G.add_node("island")
    draw = rng.random if weights is None else lambda: rng.choice(weights)
    nx.set_edge_attributes(G, {arc: draw() for arc in G.edges}, "weight")
    return G


def ask_often(G, weight="weight"):
    """Ask for one long route until an oracle pays, and return its length."""
    for _ in range(12):
        length = nx.shortest_path_length(G, (1, 1), (18, 18), weight=weight)
    return length


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("weights", [None, [0, 1, 5], [1, 2.0**0.5]], ids=str)
def test_answers(name, weights, built):
    G, rng = streets(weights), random.Random(0)
    ask_often(G)
    assert built() == 1
    trips = [rng.sample(list(G), 2) for _ in range(40)]
    for source, target in [*trips, ((0, 0), (0, 0)), ((0, 0), "island"), (7, (0, 0)), ((0, 0), 7)]:
        call = {"source": source, "target": target, "weight": "weight", "rounded": True}
        ours = outcome(name, G, None, **call)
        with nx.config.backend_priority(algos=[]):
            theirs = outcome(name, G, None, **call)
            if weights is None or "length" in name or issubclass(theirs[0], Exception):
                assert ours == theirs
                continue
            length = nx.dijkstra_path_length(G, source, target)
        path = getattr(nx, name)(G, source, target, weight="weight")
        assert_route(G, path[1] if name.startswith("bi") else path, source, target, length)
    assert built() == 1


def test_hop_counts(built):
    G = nx.grid_2d_graph(20, 20)
    assert (ask_often(G, None), built()) == (34, 1)
    assert len(nx.shortest_path(G, (0, 0), (5, 7))) == 13


def test_few_or_short_calls_build_nothing(built):
    G = nx.grid_2d_graph(60, 60)
    for _ in range(2):
        nx.dijkstra_path(G, (0, 0), (59, 59))
    G = nx.grid_2d_graph(60, 60)
    for _ in range(100):
        nx.dijkstra_path(G, (5, 5), (5, 6))
    assert built() == 0


def test_a_change_by_a_method_drops_the_oracle(built):
    G = streets()
    ask_often(G)
    assert b"planar_emulator" not in pickle.dumps(G)
    G.add_edge((1, 1), (18, 18), weight=0.25)
    assert ask_often(G) == 0.25
    nx.set_edge_attributes(G, {((1, 1), (18, 18), 0): 0.125}, "weight")
    assert ask_often(G) == 0.125


def test_without_the_setting_no_weight_is_kept(built):
    G = nx.grid_2d_graph(20, 20)
    assert (ask_often(G), built()) == (34, 1)
    with nx.config.backends.planar_emulator(cache_weights=False):
        for data in G[1, 1].values():
            data["weight"] = 2
        assert (ask_often(G), built()) == (35, 1)
    assert ask_often(G) == 35


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("weight", ["weight", None])
def test_a_pair_that_is_asked_for_by_name_needs_no_setting(name, weight):
    G = streets()
    for graph in G, G.subgraph(G):
        for target in (18, 18), (1, 1), "island", "elsewhere":
            assert_same(name, graph, source=(1, 1), target=target, weight=weight)


def test_what_no_oracle_answers_is_still_answered_by_name(built):
    G = nx.path_graph(400)
    for options in {}, {"source": 3}, {"target": 3}:
        assert_same("shortest_path", nx.path_graph(5), **options)
    assert_same("shortest_path", G, source=0, target=9, weight="weight", method="bellman-ford")
    assert_same("shortest_path", G, source=0, target=9, method="unknown")
    G[0][1]["weight"] = Fraction(1, 3)
    for _ in range(50):
        length = nx.dijkstra_path_length(G, 0, 399, backend="planar_emulator")
        assert length == 398 + Fraction(1, 3)
    assert built() == 0


def fail_midway(method, edges):
    with pytest.raises(TypeError):
        method([*edges, None])


def slow_down_in_place(G):
    for data in G[19, 19].values():
        data["weight"] = 10


EDITS = {
    "through a view": lambda G: nx.set_edge_attributes(G.subgraph(G), 2, "weight"),
    "attribute removed": lambda G: nx.remove_edge_attributes(G, "weight"),
    "cut off": lambda G: fail_midway(G.remove_edges_from, list(G.edges((0, 0)))),
    "shortcut": lambda G: fail_midway(G.add_edges_from, [((0, 0), (9, 9))]),
    "slowed": slow_down_in_place,
    "another type": lambda G: nx.set_edge_attributes(G.subgraph(G), 3.0, "weight"),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_that_leaves_the_cache_is_seen(name, edit, built):
    G = nx.grid_2d_graph(20, 20)
    nx.set_edge_attributes(G, 3, "weight")
    assert (ask_often(G), built()) == (102, 1)
    edit(G)
    call = {"source": (0, 0), "target": (19, 19), "weight": "weight"}
    if "length" in name or edit is not EDITS["another type"]:
        ours = outcome(name, G, None, **call)
        with nx.config.backend_priority(algos=[]):
            assert ours == outcome(name, G, None, **call)
    else:
        length, _ = nx.bidirectional_dijkstra(G, **call)
        assert (type(length), length) == (float, 114)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("size", [1, 5, 128])
@pytest.mark.parametrize("ends", [((1, 1), 0), (0, (1, 1))], ids=["into", "out of"])
def test_no_path_is_checked_too(kind, size, ends, built):
    G = kind(nx.union(nx.grid_2d_graph(20, 20), nx.path_graph(size)))
    ask_often(G)
    with pytest.raises(nx.NetworkXNoPath):
        nx.dijkstra_path(G, *ends)
    ask_often(G)
    assert built() == 1
    fail_midway(G.add_edges_from, [ends])
    assert nx.dijkstra_path(G, *ends) == list(ends)


def test_a_dead_end_that_opens_is_seen_though_the_counts_stay(built):
    G = nx.DiGraph(nx.grid_2d_graph(20, 20))
    G.add_edges_from([(0, 1), (1, 0), (2, 3)])
    assert (ask_often(G), built()) == (34, 1)
    fail_midway(G.remove_edges_from, [(1, 0)])
    fail_midway(G.add_edges_from, [(1, 2)])
    assert nx.dijkstra_path(G, 0, 3) == [0, 1, 2, 3]


def with_new_settings(backends):
    settings = nx.utils.Config(n_jobs=None, cache_weights=True)
    return nx.utils.Config(**dict(backends, planar_emulator=settings))


REPLACEMENTS = {
    "original": lambda backends: backends,
    "deep copy": copy.deepcopy,
    "pickled": lambda backends: pickle.loads(pickle.dumps(backends)),
    "new": with_new_settings,
}


@pytest.fixture(params=REPLACEMENTS)
def settings(request, built):
    """Replace the configuration in each way that a user may, and return our part of it."""
    with nx.config(backends=REPLACEMENTS[request.param](nx.config.backends)):
        yield nx.config.backends.planar_emulator


def test_an_oracle_does_not_outlive_the_settings_that_it_was_built_under(built):
    G = nx.grid_2d_graph(20, 20)
    G.add_edge((1, 2), (18, 17), weight=99)
    assert (ask_often(G), built()) == (34, 1)
    G[1, 2][18, 17]["weight"] = 1
    with nx.config(backends=copy.deepcopy(nx.config.backends)):
        assert ask_often(G) == 3


def test_settings_without_cache_weights_leave_pairs_to_networkx(built):
    backends = nx.utils.Config(planar_emulator=nx.utils.Config())
    with nx.config(backends=backends):
        assert (ask_often(nx.grid_2d_graph(20, 20)), built()) == (34, 0)


def test_cached_weights_end_when_the_setting_is_turned_off(settings, built):
    G = nx.grid_2d_graph(20, 20)
    G.add_edge((1, 2), (18, 17), weight=99)
    assert (ask_often(G), built()) == (34, 1)
    with settings(n_jobs=1):
        assert (ask_often(G), built()) == (34, 1)
    settings["cache_weights"] = False
    settings.cache_weights = True
    assert (ask_often(G), built()) == (34, 2)
    settings.cache_weights = False
    G[1, 2][18, 17]["weight"] = 1
    with settings(cache_weights=True):
        assert ask_often(G) == 3
    G[1, 2][18, 17]["weight"] = 99
    with settings(cache_weights=True):
        assert ask_often(G) == 34
    G[1, 2][18, 17]["weight"] = 2
    with settings(cache_weights=True):
        assert ask_often(G) == 4
    assert pickle.loads(pickle.dumps(settings)) == settings


def test_what_is_left_to_networkx(built):
    G = nx.grid_2d_graph(20, 20)
    assert ask_often(G.subgraph(G)) == ask_often(G, lambda u, v, data: 1) == 34
    assert len(nx.shortest_path(G, (0, 0))) == 400
    G.add_edge("a", "b", weight=-1)
    assert (ask_often(G), built()) == (34, 0)


def test_osmnx_routes(built):
    ox = pytest.importorskip("osmnx")
    G = nx.convert_node_labels_to_integers(streets())
    G.graph["crs"] = "epsg:4326"
    starts, ends = range(0, 200, 5), range(399, 199, -5)
    routes = ox.routing.shortest_path(G, starts, ends, weight="weight")
    with nx.config.backend_priority(algos=[]):
        assert routes == ox.routing.shortest_path(G, starts, ends, weight="weight")
    assert built() == 1


def test_no_numba_for_a_short_script():
    code = """
        import sys, networkx as nx
        nx.config.backends.planar_emulator.cache_weights = True
        G = nx.grid_2d_graph(100, 100)
        lengths = [nx.dijkstra_path_length(G, (0, 0), (99, y)) for y in range(5)]
        print(lengths[-1], "numba" in sys.modules)
        lengths = [nx.dijkstra_path_length(G, (0, 0), (99, y)) for y in range(100)]
        print(lengths[-1], "numba" in sys.modules)
    """
    output = run_python(code, NETWORKX_BACKEND_PRIORITY="planar_emulator")
    assert output.split() == ["103", "False", "198", "True"]
