import networkx as nx
import pytest

import nx_planar_emulator as nxp


def set_links(embedding, node, cycle):
    for before, neighbor in zip(cycle[-1:] + cycle[:-1], cycle, strict=True):
        embedding[node][before]["cw"], embedding[node][neighbor]["ccw"] = neighbor, before


def split_rotation(embedding):
    around = list(embedding.neighbors_cw_order(0))
    set_links(embedding, 0, around[:2])
    set_links(embedding, 0, around[2:])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda e: e.add_node("stranger"), "another graph.*'stranger'"),
        (lambda e: e.remove_edge(1, 2), r"lacks half-edge \(1, 2\)"),
        (lambda e: nx.DiGraph.add_edge(e, 1, 3), r"has half-edge \(1, 3\)"),
        (lambda e: e[2][3].pop("cw"), r"\(2, 3\) has no 'cw' link"),
        (lambda e: e[2][3].update(ccw=[]), r"\(2, 3\) has no 'ccw' link"),
        (lambda e: e[2][3].update(cw=5), r"\(2, 3\) .* no neighbor"),
        (lambda e: e[2][3].update(cw=3), "does not undo"),
        (split_rotation, "not on the cycle"),
        (lambda e: set_links(e, 0, [1, 3, 2, 4, 5, 6]), "not planar.*genus"),
    ],
)
def test_damage_is_named(damage, message):
    G = nx.wheel_graph(7)
    embedding = nx.check_planarity(G)[1]
    damage(embedding)
    with pytest.raises(nx.NetworkXError, match=message):
        nxp.terminal_apsp(G, [1, 4], embedding=embedding)


def test_graph_that_is_an_embedding_is_validated():
    embedding = nx.check_planarity(nx.wheel_graph(7))[1]
    split_rotation(embedding)
    with pytest.raises(nx.NetworkXError, match="corrupt"):
        nxp.terminal_apsp(embedding, [1, 4])
