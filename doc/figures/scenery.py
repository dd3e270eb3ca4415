"""What the figures share: a map with landmarks."""

import random

import networkx as nx


def town(width=240, height=130, seed=4):
    """A grid with rectangular blocks cut out."""
    rng, G = random.Random(seed), nx.grid_2d_graph(width, height)
    for _ in range(width * height // 330):
        x, y = rng.randrange(width), rng.randrange(height)
        wide, high = rng.randint(4, 16), rng.randint(4, 16)
        G.remove_nodes_from([(x + i, y + j) for i in range(wide) for j in range(high)])
    return nx.Graph(G.edges(sorted(max(nx.connected_components(G), key=len))))


def landmarks(G, k):
    return random.Random(1).sample(list(G), k)
