"""What the main functions accept and refuse, checked for every method of each."""

import pickle
from functools import partial

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp

from ..support import assert_emulates, searched, searched_matrix

METHODS = {
    nxp.terminal_apsp: ["auto", "bfs", "separators", "emulator"],
    nxp.terminal_distance_matrix: ["auto", "bfs", "separators"],
    nxp.planar_distance_emulator: ["auto", "clique", "routed", "slices"],
}
CALLS = [partial(function, method=m) for function, methods in METHODS.items() for m in methods]


@pytest.fixture(params=CALLS, ids=lambda call: f"{call.func.__name__}-{call.keywords['method']}")
def call(request):
    return request.param


def assert_right(call, G, terminals, given=..., **options):
    result = call(G, terminals if given is ... else given, **options)
    if call.func is nxp.terminal_apsp:
        assert result == searched(G, terminals)
    elif call.func is nxp.terminal_distance_matrix:
        np.testing.assert_array_equal(result, searched_matrix(G, terminals))
    else:
        assert_emulates(result, G, terminals)


class ThinGraph(nx.Graph):
    """All edges share one attribute dictionary, as in NetworkX's own example."""

    shared = {"weight": 1}  # noqa: RUF012

    def edge_attr_dict_factory(self):
        return self.shared


def odd_graphs():
    grid = nx.grid_2d_graph(5, 6)
    yield nx.Graph()
    yield nx.empty_graph(3)
    yield nx.path_graph(2)
    yield nx.Graph([(0, 0)])
    labels = [1, "1", (1, {2: 3}.get), frozenset([1]), 2.5, b"x", object(), ("a", "b"), -1, -2]
    yield nx.wheel_graph(labels)
    yield nx.disjoint_union_all([grid, nx.empty_graph(2), nx.star_graph(3), nx.barbell_graph(4, 2)])
    yield nx.Graph([*grid.edges, *((cell, cell) for cell in list(grid)[::3])])
    yield nx.MultiGraph([*grid.edges, *grid.edges, ((0, 0), (0, 0))])
    yield nx.Graph([(u, v, {"weight": 7}) for u, v in grid.edges])
    yield nx.freeze(grid.copy())
    yield grid.subgraph(list(grid)[7:])
    yield nx.restricted_view(grid, [(2, 2)], [((0, 0), (0, 1))])
    yield nx.DiGraph(list(grid.edges)).to_undirected(as_view=True)
    yield ThinGraph(grid)
    yield nx.check_planarity(grid)[1]
    yield nx.check_planarity(grid)[1].subgraph(list(grid)[7:])
    split = grid.copy()
    split._adj[0, 0][0, 1] = {}  # the two directions no longer share their data
    yield split


@pytest.mark.bounds
@pytest.mark.parametrize("compiled", [False, True])
def test_odd_graphs(call, compiled, request):
    if compiled:
        request.getfixturevalue("scaled_down")
    for G in odd_graphs():
        assert_right(call, G, list(G), given=None)
        for terminals in ([], list(G)[:1], list(G)[::2], list(G)[:3] * 2):
            assert_right(call, G, terminals)


def test_kinds_of_collection(call, scaled_down):
    G = nx.circular_ladder_graph(8)
    for given in [{1, 2, 5}, iter([1, 2, 5]), np.array([1, 2, 5]), G.subgraph([1, 2, 5]).nodes]:
        assert_right(call, G, [1, 2, 5], given)
    assert_right(call, nx.grid_2d_graph(3, 3), [(0, 1), (2, 2)], np.array([[0, 1], [2, 2]]))


@pytest.mark.parametrize("n", [5, 500])
def test_results_use_the_graphs_own_labels(n):
    G, given = nx.path_graph(n), [np.int64(1), 3.0]
    assert list(map(type, nxp.terminal_apsp(G, given))) == [int, int]
    assert {type(node) for node in nxp.planar_distance_emulator(G, given)} == {int}


def test_given_embedding(call, scaled_down):
    G = nx.disjoint_union(nx.triangular_lattice_graph(6, 9), nx.empty_graph(1))
    assert_right(call, G, list(G)[::2], embedding=nx.check_planarity(G)[1])


def test_graph_is_unchanged(call):
    G = nx.grid_2d_graph(6, 6)
    before = pickle.dumps((G._adj, G._node, G.graph))
    call(G, list(G)[::3])
    assert pickle.dumps((G._adj, G._node, G.graph)) == before


def test_graph_that_is_not_planar(call, scaled_down):
    G = nx.petersen_graph()
    if call.keywords["method"] in ("auto", "bfs", "clique"):
        assert_right(call, G, list(G))
    else:
        with pytest.raises(nxp.NotPlanarError, match="not planar"):
            call(G, [0, 1])


@pytest.mark.parametrize(
    ("G", "terminals", "options", "error", "message"),
    [
        ({0: [1]}, [0], {}, TypeError, "NetworkX graph"),
        (nx.path_graph(3), [0, 9], {}, nx.NodeNotFound, "Terminal 9 is not in G, whose 3 nodes"),
        (nx.path_graph(3), [[0]], {}, nx.NodeNotFound, r"Terminal \[0\] is not in G"),
        (nx.path_graph(3), 1, {}, nx.NodeNotFound, r"pass \[1\]"),
        (nx.grid_2d_graph(2, 2), (0, 1), {}, nx.NodeNotFound, r"pass \[\(0, 1\)\]"),
        (nx.Graph([("home", "work")]), "home", {}, nx.NodeNotFound, r"pass \['home'\]"),
        (nx.path_graph(3), [0], {"method": "fast"}, ValueError, "'fast'; choose from 'auto'"),
        (nx.path_graph(3), [0], {"n_jobs": 0}, ValueError, "n_jobs"),
        (nx.path_graph(3), [0], {"embedding": {}}, nx.NetworkXError, "PlanarEmbedding"),
    ],
)
def test_bad_input_names_its_cause(call, G, terminals, options, error, message):
    with pytest.raises(error, match=message):
        call(G, terminals, **options)


def test_view_that_hides_half_an_edge_is_refused(call, scaled_down):
    view = nx.subgraph_view(nx.path_graph(3), filter_edge=lambda u, v: u < v)
    with pytest.raises(nx.NetworkXError, match=r"from one end only.*to_directed"):
        call(view, [0, 2])
    assert nxp.terminal_apsp(view.to_directed(), [0, 2]) == {0: {0: 0, 2: 2}, 2: {2: 0}}
