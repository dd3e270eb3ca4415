"""Seeded graphs. Each function takes a rough node count and a ``random.Random``."""

import math
from itertools import pairwise

import networkx as nx


def grid(n, rng):
    side = max(math.isqrt(n), 2)
    return nx.grid_2d_graph(side, side)


def holed_grid(n, rng):
    G = grid(n, rng)
    G.remove_nodes_from([cell for cell in G if rng.random() < 0.2])
    return G


def delaunay(n, rng):
    from scipy.spatial import Delaunay

    points = [(rng.random(), rng.random()) for _ in range(max(n, 4))]
    G = nx.Graph()
    G.add_nodes_from((node, {"pos": point}) for node, point in enumerate(points))
    for a, b, c in Delaunay(points).simplices.tolist():
        G.add_edges_from([(a, b), (b, c), (c, a)])
    return G


def sphere(n, rng):
    """A closed mesh: no face is large."""
    from scipy.spatial import ConvexHull

    points = [[rng.gauss() for _ in range(3)] for _ in range(max(n, 5))]
    hull = ConvexHull([[x / math.hypot(*point) for x in point] for point in points])
    return nx.Graph([(t[i - 1], t[i]) for t in hull.simplices.tolist() for i in range(3)])


def sparse(n, rng):
    G = delaunay(n, rng)
    G.remove_edges_from([edge for edge in G.edges if rng.random() < 0.5])
    return G


def subdivided(n, rng):
    G = nx.Graph()
    for u, v in delaunay(n // 4, rng).edges:
        nx.add_path(G, [u, *(f"{u}-{v}-{i}" for i in range(rng.randrange(3))), v])
    return G


def stacked(n, rng):
    """Each new node splits a triangle into three."""
    G, faces = nx.cycle_graph(3), [(0, 1, 2)]
    for node in range(3, n):
        a, b, c = faces.pop(rng.randrange(len(faces)))
        G.add_edges_from([(node, a), (node, b), (node, c)])
        faces += [(node, a, b), (node, b, c), (node, c, a)]
    return G


def tree(n, rng):
    return nx.Graph([(node, rng.randrange(node)) for node in range(1, max(n, 2))])


def deep_tree(n, rng):
    return nx.Graph([(node, max(node - rng.randint(1, 5), 0)) for node in range(1, max(n, 2))])


def nested_cycles(n, rng):
    """Cycles inside cycles, some side by side, each tied to the one round it by a few edges."""
    G = nx.cycle_graph(8)
    spaces = [list(G)]  # runs of a cycle's nodes, each with empty room on its inner side
    while len(G) < n:
        outer = spaces.pop(-rng.randint(1, min(len(spaces), 2)))
        inner = list(range(len(G), len(G) + rng.randint(3, 12)))
        nx.add_cycle(G, inner)
        ties = rng.randint(1, min(len(outer), len(inner)))
        ends = (sorted(rng.sample(side, ties)) for side in (outer, inner))
        G.add_edges_from(zip(*ends, strict=True))
        half = len(inner) // 2
        spaces += [inner[:half], inner[half:]] if rng.random() < 0.3 else [inner]
    return G


def nested_triangles(n, rng):
    return nx.grid_2d_graph(max(n // 3, 2), 3, periodic=(False, True))


def path(n, rng):
    return nx.path_graph(n)


def wheel(n, rng):
    return nx.wheel_graph(n)


def two_hubs(n, rng):
    return nx.complete_bipartite_graph(2, n)


def ladder(n, rng):
    return nx.ladder_graph(n // 2)


def spiral(n, rng):
    """A path wound up, with each node tied to the one a turn of seven farther out."""
    return nx.Graph([*pairwise(range(n)), *((node, node + 7) for node in range(n - 7))])


def islands(n, rng):
    """Components of ten nodes."""
    rungs = nx.ladder_graph(5).edges
    return nx.Graph([(base + u, base + v) for base in range(0, n, 10) for u, v in rungs])


def flask(n, rng, width=5):
    """A long capped tube that opens into a wheel: every short separator is far from the wheel."""
    rings, spokes = max(n // (2 * width), 1), max(n // 2, width)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rings, width, (False, True)))
    rim = range(rings * width, rings * width + spokes)
    nx.add_cycle(G, rim)
    G.add_edges_from((rim[0] - width + width * i // spokes, v) for i, v in enumerate(rim))
    G.add_edges_from((-1, v) for v in rim)
    G.add_edges_from((-2, v) for v in range(width))
    nx.add_path(G, [-2, -3, -4, -5])  # the largest face, where the search starts
    return G


def wide_flask(n, rng):
    return flask(n, rng, max(math.isqrt(n) // 8, 3))


ORDINARY = [grid, holed_grid, delaunay, sphere, sparse, subdivided, stacked, tree, nested_cycles]
HARD = [path, wheel, two_hubs, nested_triangles, ladder, spiral, deep_tree, islands, flask]


def with_overpasses(G, count, rng, hops=6):
    """Add edges between nodes that are ``hops`` apart."""
    nodes, added = list(G), []
    for _ in range(20 * count):
        near = nx.single_source_shortest_path_length(G, source := rng.choice(nodes), hops)
        if len(added) < count and (far := [node for node in near if near[node] == hops]):
            added.append((source, rng.choice(far)))
    G.add_edges_from(added)
    return G


def torus(n, rng):
    return nx.grid_2d_graph(math.isqrt(n), math.isqrt(n), periodic=True)


def kings_grid(n, rng):
    """The 8-connected grid."""
    return nx.strong_product(nx.path_graph(math.isqrt(n)), nx.path_graph(math.isqrt(n)))


def terrain(n, rng):
    """An 8-connected grid on hills. A step takes Tobler's walking time, which is less downhill."""
    waves = [[rng.uniform(-0.1, 0.1), rng.uniform(-0.1, 0.1), rng.uniform(0, 7)] for _ in range(8)]
    G = kings_grid(n, rng).to_directed()
    height = {(x, y): sum(math.sin(a * x + b * y + c) for a, b, c in waves) for x, y in G}
    for u, v, data in G.edges(data=True):
        run = math.dist(u, v)
        data["weight"] = run * math.exp(3.5 * abs((height[v] - height[u]) / run + 0.05))
    return G


def random_graph(n, rng):
    return nx.gnm_random_graph(n, 2 * n, rng)


def star(n, rng):
    return nx.star_graph(n)


def three_hubs(n, rng):
    return nx.complete_bipartite_graph(3, n)


def tube(n, rng):
    return nx.grid_2d_graph(max(n // 8, 2), 8, periodic=(False, True))


def regular(n, rng):
    return nx.random_regular_graph(4, n, rng)


def cube(n, rng):
    return nx.grid_graph([round(n ** (1 / 3))] * 3)


FAR_FROM_PLANAR = [torus, kings_grid, random_graph, three_hubs, cube]


def with_lengths(G, rng):
    for *_, data in G.edges(data=True):
        data["weight"] = rng.uniform(1, 10)
    return G


def scattered(G, k, rng):
    return rng.sample(list(G), min(k, len(G)))


def clustered(G, k, rng):
    """The nodes nearest to a random one."""
    return list(nx.single_source_shortest_path_length(G, rng.choice(list(G))))[:k]


def on_the_wheel(flask, k, rng):
    return rng.sample(list(flask[-1]), min(k, flask.degree[-1]))
