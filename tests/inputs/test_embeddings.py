import random

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import searched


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
        (lambda e: e.add_node("stranger"), "another graph"),
        (lambda e: e.remove_edge(1, 2), "not those of G"),
        (lambda e: nx.DiGraph.add_edge(e, 1, 3), "not those of G"),
        (lambda e: e[2][3].pop("cw"), r"\(2, 3\) has no 'cw' link"),
        (lambda e: e[2][3].update(ccw=[]), r"\(2, 3\) has no 'ccw' link"),
        (lambda e: e[2][3].update(cw=5), r"\(2, 3\) has no 'cw' link to a neighbor"),
        (lambda e: e[2][3].update(cw=3), "does not undo"),
        (split_rotation, "not on the cycle"),
        (lambda e: set_links(e, 0, [1, 3, 2, 4, 5, 6]), "not planar.*Euler"),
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


def damage_at_random(embedding, rng):
    u, v = rng.choice(list(embedding.edges))
    link, around = rng.choice(["cw", "ccw"]), list(embedding[u])
    match rng.randrange(8):
        case 0:
            embedding[u][v].pop(link, None)
        case 1:
            embedding[u][v][link] = rng.choice([*around, u, None, "x", [], -1, 2**70])
        case 2:
            set_links(embedding, u, rng.sample(around, len(around)))
        case 3:
            set_links(embedding, u, rng.sample(around, rng.randint(1, len(around))))
        case 4:
            nx.DiGraph.remove_edge(embedding, u, v)
        case 5:
            nx.DiGraph.add_edge(embedding, u, rng.choice(list(embedding)), cw=v, ccw=v)
        case 6:
            nx.DiGraph.remove_node(embedding, u)
        case 7:
            embedding._adj[u][v] = embedding._adj[u][rng.choice(around)]


@pytest.mark.bounds
def test_damaged_embeddings_give_an_error_or_exact_distances(scaled_down):
    refused = 0
    for seed in range(600):
        rng = random.Random(seed)
        G = rng.choice(shapes.ORDINARY)(30, rng)
        embedding = nx.check_planarity(G)[1]
        for _ in range(rng.randint(1, 2)):
            damage_at_random(embedding, rng)
        terminals = shapes.scattered(G, 10, rng)
        try:
            result = nxp.terminal_apsp(G, terminals, embedding=embedding, method="separators")
        except nx.NetworkXError as error:
            refused += str(error).startswith("The embedding is")
        else:
            assert result == searched(G, terminals)
    assert 400 < refused < 600
