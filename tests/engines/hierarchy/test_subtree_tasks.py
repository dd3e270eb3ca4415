"""Passes over the elimination tree in tasks, and an oracle's parts that are built on demand."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._engines.hierarchy.customization.subtree_tasks import divide_into_stages
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._runtime.memory import OnDemand
from nx_planar_emulator._solvers.oracle import oracles

FAMILIES = [shapes.grid, shapes.kings_grid, shapes.delaunay, shapes.wheel, shapes.subdivided]


def graph_of(family, lengths, directed=False):
    rng = random.Random(0)
    G = nx.convert_node_labels_to_integers(family(600, rng))
    G = nx.disjoint_union(G, nx.path_graph(30))
    G = G.to_directed() if directed else G
    nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "weight")
    return G


@pytest.mark.parametrize("family", FAMILIES)
def test_a_parent_is_in_its_childs_task_or_in_a_later_stage(family, scaled_down):
    tree = graph_input(graph_of(family, [1]), Needs("weight")).network().topology.tree(10**6)
    ranks = np.arange(len(tree.rank), dtype=np.int32)
    stages = divide_into_stages(tree.ancestry, ranks, tree.arc_counts() ** 2 + 1000, threads=4)
    place = {}
    for stage, tasks in enumerate(stages):
        for number, task in enumerate(tasks):
            assert place.keys().isdisjoint(task.ranks.tolist())
            place |= dict.fromkeys(task.ranks.tolist(), (stage, number))
    assert len(place) == len(ranks)
    assert len(stages[0]) >= 4
    for rank, parent in enumerate(tree.ancestry.parent.tolist()):
        if parent in place:
            assert place[parent] == place[rank] or place[parent][0] > place[rank][0]


@pytest.mark.bounds
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("lengths", [[0, 0.1, 0.2], range(1, 10**6)], ids=["ties", "no ties"])
@pytest.mark.parametrize("directed", [False, True])
def test_results_do_not_depend_on_the_threads(family, lengths, directed, scaled_down):
    G = graph_of(family, lengths, directed)
    nodes = random.Random(1).sample(range(500), 75)

    def results(n_jobs):
        oracle = nxp.DistanceOracle(G, weight="weight", n_jobs=n_jobs)
        H = nxp.planar_distance_emulator(G, nodes, weight="weight", n_jobs=n_jobs)
        return (
            oracle.distances([nodes[0]] * len(nodes), nodes).tolist(),
            oracle.paths(nodes, nodes[::-1]),
            oracle.flows(nodes, nodes, np.full((75, 75), 0.1)).tolist(),
            list(H.edges(data="weight")),
        )

    on_one = results(1)
    expected = nx.single_source_dijkstra_path_length(G, nodes[0])
    assert on_one[0] == pytest.approx([expected[node] for node in nodes])
    assert results(2) == on_one
    assert results(7) == on_one


def test_an_oracle_builds_only_what_is_asked_for(monkeypatch):
    built = []
    for name in "ancestor_labels_of", "shortcuts_of":
        original = getattr(oracles, name)

        def build(*args, name=name, original=original):
            built.append(name)
            return original(*args)

        monkeypatch.setattr(oracles, name, build)
    oracle = nxp.DistanceOracle(nx.cycle_graph(50))
    oracle.matrix([0, 1], None)
    oracle.nearest(None, [3])
    oracle.within([0], None, 4)
    oracle.accessibility(None, None)
    assert built == []
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(oracle.distance, [0] * 8, range(8))) == list(range(8))
        assert list(map(len, pool.map(oracle.path, [0] * 8, range(8)))) == list(range(1, 9))
    assert built == ["ancestor_labels_of", "shortcuts_of"]


def test_a_failed_build_is_tried_again():
    has_failed = threading.Event()

    def build():
        if not has_failed.is_set():
            has_failed.set()
            raise KeyboardInterrupt
        return object()

    value = OnDemand(build)
    with pytest.raises(KeyboardInterrupt):
        value.get()
    assert value.get() is value.get()
