import random

import networkx as nx
import pytest

import nx_planar_emulator as nxp

from ..support import each_family, instances, searched


@pytest.mark.bounds
@each_family
def test_distances_from_every_emulator(family, scaled_down):
    for G, terminals in instances(family, 3, largest=100):
        expected = searched(G, terminals)
        assert nxp.terminal_apsp(G, terminals, method="emulator") == expected
        for method in ["routed", "slices", "clique"]:
            H = nxp.planar_distance_emulator(G, terminals, method=method)
            assert nxp.emulator_apsp(H) == expected
            assert nxp.verify_emulator(G, H)


@pytest.mark.bounds
@pytest.mark.parametrize("heaviest", [0, 3, 2000, 10**7])
def test_dijkstra_on_any_weights(heaviest):
    rng = random.Random(heaviest)
    H = nx.gnm_random_graph(80, 240, seed=1, directed=True)
    nx.set_edge_attributes(H, {arc: rng.randint(0, heaviest) for arc in H.edges}, "weight")
    assert nxp.emulator_apsp(H, H) == dict(nx.all_pairs_dijkstra_path_length(H))


def test_emulator_read_back_from_a_file(tmp_path):
    G = nx.relabel_nodes(nx.grid_2d_graph(12, 12), lambda cell: "{}-{}".format(*cell))
    terminals = list(G)[::9]
    H = nxp.planar_distance_emulator(G, terminals, method="slices", width=2)
    nx.write_graphml(H, tmp_path / "H.graphml")
    assert nxp.emulator_apsp(nx.read_graphml(tmp_path / "H.graphml")) == searched(G, terminals)
    nx.write_weighted_edgelist(H, tmp_path / "H.txt")
    bare = nx.read_weighted_edgelist(tmp_path / "H.txt", create_using=nx.DiGraph)
    assert list(nxp.emulator_apsp(bare, terminals[::-1])) == terminals[::-1]
    assert repr(nxp.emulator_apsp(bare, terminals)) == repr(searched(G, terminals))
    with pytest.raises(nx.NetworkXError, match="pass the terminals"):
        nxp.emulator_apsp(bare)


@pytest.mark.parametrize("weight", [None, -1, "2", float("nan")])
def test_bad_weights_are_named(weight):
    with pytest.raises(nx.NetworkXError, match=r"Edge \(0, 1\) has weight"):
        nxp.emulator_apsp(nx.DiGraph([(0, 1, {"weight": weight})]), [0, 1])


def test_other_bad_emulators():
    H = nx.DiGraph((node, node + 1, {"weight": 2**28}) for node in range(6))
    assert nxp.emulator_apsp(H, [0, 6])[0][6] == 6 * 2**28
    with pytest.raises(nx.NetworkXError, match=r"Arc \(0, 1\) of H has no weight"):
        nxp.emulator_apsp(nx.DiGraph([(0, 1)]), [0])
    with pytest.raises(nx.NetworkXError, match="undirected"):
        nxp.emulator_apsp(H.to_undirected(), [0])
    H.nodes[0]["terminal"] = True
    with pytest.raises(nx.NodeNotFound, match="1 is not one of its terminals"):
        nxp.emulator_apsp(H, [0, 1])


def test_verification_names_the_first_wrong_pair():
    G = nx.path_graph(9)
    H = nxp.planar_distance_emulator(G, [0, 4, 8])
    H[8][4]["weight"] = 3
    with pytest.raises(
        nx.NetworkXError, match="From 8 to 0, G has distance 8 but H has distance 7"
    ):
        nxp.verify_emulator(G, H)
    assert nxp.verify_emulator(G, H, [0, 4])
    H.remove_edges_from(list(H.edges))
    with pytest.raises(nx.NetworkXError, match="H has distance inf"):
        nxp.verify_emulator(G, H, sample=1, seed=0)


def test_weights_that_a_file_has_turned_into_strings():
    G = nx.path_graph(5)
    H = nxp.planar_distance_emulator(G, [0, 4])
    nx.set_edge_attributes(H, "4", "weight")
    with pytest.raises(nx.NetworkXError, match=r"a string; convert each 'weight'"):
        nxp.verify_emulator(G, H)
