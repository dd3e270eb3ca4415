"""Single searches give NetworkX's values, types, order and paths, from fresh lengths."""

import random

import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes
from nx_planar_emulator._backend.searches import SearchTree

OURS = {"backend": "planar_emulator"}
CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
LENGTHS = {
    "ties": [0, 1, 1, 2],
    "tenths": [0.0, 0.1, 0.2, 0.3],
    "mixed": [1, 1.0, 0.5, 2, np.float64(1), np.int64(2)],
    "distinct": range(1, 10**6),
    "floats": [random.Random(seed).random() for seed in range(999)],
}


def spelled_out(answer):
    """Return an answer with the order of its dicts, and the types of its numbers."""
    if isinstance(answer, dict):
        return [(key, spelled_out(value)) for key, value in answer.items()]
    if isinstance(answer, tuple):
        return tuple(map(spelled_out, answer))
    return answer, type(answer)


def outcome(function, *args, **options):
    try:
        return spelled_out(function(*args, **options))
    except (nx.NetworkXException, ValueError) as error:
        return type(error), str(error)


def random_graph(kind, lengths, rng, n=40):
    G = nx.empty_graph(rng.sample(range(n), n), kind)
    for _ in range(rng.choice([n, 2 * n, 3 * n])):
        G.add_edge(rng.randrange(n), rng.randrange(n), weight=rng.choice(lengths))
    return G


def calls(G, rng):
    source, target = rng.choice(list(G)), rng.choice([*G, "absent"])
    sources = rng.choice([list, set])(rng.choices(list(G), k=rng.randrange(5)))
    cutoff = rng.choice([None, -1, 0, 0.3, 2, 10**6])
    yield nx.single_source_dijkstra, source, rng.choice([None, target]), cutoff
    yield nx.multi_source_dijkstra, sources, rng.choice([None, target]), cutoff
    for function in nx.single_source_dijkstra_path, nx.single_source_dijkstra_path_length:
        yield function, source, cutoff
    for function in nx.multi_source_dijkstra_path, nx.multi_source_dijkstra_path_length:
        yield function, sources, cutoff
    yield nx.voronoi_cells, sources
    yield nx.shortest_path_length, source, None
    yield nx.shortest_path_length, None, source
    for function in nx.shortest_path, nx.shortest_path_length:
        yield function, source, target
    for function in nx.dijkstra_path, nx.dijkstra_path_length:
        yield function, source, target


@pytest.mark.bounds
@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("lengths", LENGTHS.values(), ids=LENGTHS)
def test_answers_are_networkxs_also_after_an_edit_in_place(kind, lengths):
    rng = random.Random(0)
    for _ in range(12):
        G = random_graph(kind, lengths, rng)
        for _ in range(4):
            for function, *args in calls(G, rng):
                expected = outcome(function, G, *args, weight="weight")
                assert outcome(function, G, *args, weight="weight", **OURS) == expected
            pair = rng.sample(list(G), 2)
            if nx.has_path(G, *pair):
                length, path = nx.bidirectional_dijkstra(G, *pair)
                found = nx.bidirectional_dijkstra(G, *pair, **OURS)
                assert found == (pytest.approx(length, rel=1e-14), path)
                assert type(found[0]) is type(length)
            rng.choice(list(G.edges(data=True)))[2]["weight"] = rng.choice(lengths)


@pytest.fixture
def kernel_searches(monkeypatch):
    """Give the backend priority, and list the searches that the kernel makes."""
    made = []
    search = SearchTree.__init__
    monkeypatch.setattr(SearchTree, "__init__", lambda *a: made.append(a[1:]) or search(*a))
    nx.single_source_dijkstra(nx.path_graph(3), 0, **OURS)  # the kernels are now loaded
    made.clear()
    with nx.config.backend_priority(algos=["planar_emulator"]):
        yield made


def large_graph(lengths):
    rng = random.Random(0)
    G = shapes.grid(6400, rng)
    nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "weight")
    return G


def test_a_search_that_stays_near_does_not_read_the_graph(kernel_searches):
    G = large_graph([1, 2])
    G.add_edge("island", "shore")
    first, second, *_ = G
    assert nx.single_source_dijkstra_path_length(G, "island") == {"island": 0, "shore": 1}
    assert len(nx.single_source_dijkstra_path(G, first, cutoff=20)) > 50
    assert nx.shortest_path(G, first, second, weight="weight")[-1] == second
    assert kernel_searches == []
    assert len(nx.single_source_dijkstra_path_length(G, first)) == len(G) - 2
    assert len(kernel_searches) == 1


def test_callers_of_searches_give_what_they_gave_before(kernel_searches):
    G = large_graph([1, 1, 2])
    terminals = list(G)[::700]
    found = nx.approximation.steiner_tree(G, terminals)
    assert kernel_searches
    with nx.config.backend_priority(algos=[]):
        assert list(found.edges) == list(nx.approximation.steiner_tree(G, terminals).edges)


def test_pairs_that_keep_tying_are_left_to_networkx(kernel_searches):
    G = large_graph([1])
    first, *_, last = G
    found = [nx.shortest_path(G, first, last, weight="weight") for _ in range(6)]
    assert len(kernel_searches) == 3
    with nx.config.backend_priority(algos=[]):
        assert found == [nx.shortest_path(G, first, last, weight="weight")] * 6


@pytest.mark.parametrize("odd", [None, np.inf, np.nan, np.float32(0.1), 2**70])
def test_a_length_that_the_kernel_cannot_match_is_left_to_networkx(odd, kernel_searches):
    G = large_graph([1, 2])
    first, *_, last = G
    for data in G[last].values():
        data["weight"] = odd
    found = [nx.single_source_dijkstra_path_length(G, first) for _ in range(2)]
    assert len(kernel_searches) == 1
    with nx.config.backend_priority(algos=[]):
        assert repr(found) == repr([nx.single_source_dijkstra_path_length(G, first)] * 2)


def test_answers_hold_the_callers_own_objects():
    G = nx.path_graph(5)
    for function, *args in [
        (nx.dijkstra_path, np.int64(0), 4.0),
        (nx.voronoi_cells, [0.0, 4]),
        (nx.multi_source_dijkstra, [0, 0.0]),
    ]:
        assert repr(function(G, *args, **OURS)) == repr(function(G, *args))
    with pytest.raises(TypeError, match="unhashable"):
        nx.dijkstra_path_length(G, 0, [1], **OURS)


def test_short_searches_are_declined_for_a_while_but_wide_ones_are_served(kernel_searches, caplog):
    G = large_graph([1, 2])
    source = next(iter(G))
    expected = nx.single_source_dijkstra_path_length(G, source, 3, backend="networkx")
    with caplog.at_level("DEBUG", "networkx"):
        for _ in range(3):
            assert nx.single_source_dijkstra_path_length(G, source, 3) == expected
    assert "such a cutoff was short" in caplog.text
    assert len(nx.single_source_dijkstra_path_length(G, source, 10**6)) == len(G)
    assert len(kernel_searches) == 1
