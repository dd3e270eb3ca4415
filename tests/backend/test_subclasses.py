"""A graph class that shows NetworkX something other than ``G._adj`` is left to NetworkX."""

import networkx as nx
import pytest

from nx_planar_emulator._backend.interface import SERVED

from .comparing import assert_same


class ClosedRoads(nx.Graph):
    def __getitem__(self, node):
        return {other: data for other, data in self._adj[node].items() if "closed" not in data}


class ClosedRoadsInAdj(nx.Graph):
    @property
    def adj(self):
        return {
            node: {other: data for other, data in neighbors.items() if "closed" not in data}
            for node, neighbors in self._adj.items()
        }


class HiddenNode(nx.Graph):
    def __iter__(self):
        return (node for node in self._node if node != 0)


class Streets(nx.MultiDiGraph):
    def describe(self):
        return f"{len(self)} junctions"


def reason_to_decline(G):
    with pytest.raises(NotImplementedError) as caught:
        nx.wiener_index(G, backend="planar_emulator")
    return str(caught.value.__cause__)


def test_betweenness_under_a_priority_sees_what_the_subclass_shows(monkeypatch):
    monkeypatch.setattr("nx_planar_emulator._backend.work_estimates._TOO_LITTLE", None)
    G = nx.cycle_graph(7, ClosedRoads)
    G.edges[0, 6]["closed"] = True
    expected = nx.betweenness_centrality(nx.path_graph(7))
    with nx.config.backend_priority(algos=["planar_emulator"]):
        assert nx.betweenness_centrality(G) == expected


@pytest.mark.parametrize("name", SERVED)
def test_every_function_declines_an_override(name):
    arguments = {"source": 0, "target": 2, "sources": [0], "targets": [2], "center_nodes": [0]}
    arguments = {key: value for key, value in arguments.items() if key in SERVED[name].defaults}
    with (
        nx.config.backends.planar_emulator(cache_weights=True),
        pytest.raises(NotImplementedError, match="overrides __getitem__"),
    ):
        SERVED[name].run(nx.path_graph(3, ClosedRoads), **arguments)


@pytest.mark.parametrize("method", ["neighbors", "order", "__len__", "__contains__", "reverse"])
def test_an_override_is_found_in_a_mixin(method):
    mixin = type("Mixin", (), {method: getattr(nx.DiGraph, method)})
    G = nx.cycle_graph(3, type("Mixed", (mixin, nx.DiGraph), {}))
    assert f"overrides {method}" in reason_to_decline(G)


def test_other_ways_to_show_another_graph_are_declined():
    assert "overrides adj" in reason_to_decline(nx.path_graph(3, ClosedRoadsInAdj))
    assert "overrides __iter__" in reason_to_decline(nx.path_graph(3, HiddenNode))
    assert "overrides __getitem__" in reason_to_decline(nx.path_graph(3, ClosedRoads).subgraph([0]))
    G = nx.path_graph(3)
    G.neighbors = lambda node: iter(())
    assert "overrides neighbors" in reason_to_decline(G)


def test_harmless_subclasses_views_and_embeddings_are_served():
    G = Streets(nx.wheel_graph(6))
    _, embedding = nx.check_planarity(nx.wheel_graph(6))
    views = [G.subgraph(range(4)), G.reverse(copy=False), G.to_undirected(as_view=True)]
    for graph in [G, embedding, *views, nx.freeze(G.copy())]:
        assert_same("wiener_index", graph)
