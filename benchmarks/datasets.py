"""Loaders for public graphs. ``NX_PLANAR_EMULATOR_DATA`` names their folder."""

import gzip
import json
import math
import os
import random
from pathlib import Path

import networkx as nx
import numpy as np

from . import shapes

VARIABLE = "NX_PLANAR_EMULATOR_DATA"


def grid_map(file):
    """A Moving AI map, 4-connected; nodes are (column, row)."""
    G = nx.Graph()
    for y, line in enumerate(file.readlines()[4:]):
        cells = [(x, y) for x, mark in enumerate(line) if mark in ".GS"]
        G.add_nodes_from(cells)
        G.add_edges_from(
            (near, (x, y)) for x, _ in cells for near in [(x - 1, y), (x, y - 1)] if near in G
        )
    return G


def pace_roads(file):
    G = nx.Graph()
    for fields in map(str.split, file):
        if fields[0] == "p":
            G.add_nodes_from(range(1, int(fields[2]) + 1))
        elif fields[0] != "c":
            G.add_edge(int(fields[0]), int(fields[1]))
    return G


def metis_mesh(file):
    lines = [line for line in file if line[0] != "%"]
    count = int(lines[0].split()[0])
    return nx.Graph({node: list(map(int, lines[node].split())) for node in range(1, count + 1)})


def obj_mesh(file):
    G = nx.Graph()
    for line in file:
        if line.startswith("v "):
            G.add_node(len(G) + 1)
        elif line.startswith("f "):
            nx.add_cycle(G, [int(corner.partition("/")[0]) for corner in line.split()[1:]])
    return G


def census(file):
    return nx.adjacency_graph(json.load(file))


def streets(file):
    arcs = nx.parse_graphml(file.read(), node_type=int)
    G = nx.empty_graph(arcs.nodes)
    G.add_edges_from(arcs.edges())
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return G


FILES = {
    "arkansas": ("05_bg_census_consolidated.json.gz", census),
    "manhattan": ("Manhattan.graphml.gz", streets),
    "4elt": ("4elt.graph.gz", metis_mesh),
    "warehouse": ("warehouse-20-40-10-2-2.map.gz", grid_map),
    "koala": ("koala.obj.gz", obj_mesh),
    "maze": ("maze512-1-0.map.gz", grid_map),
    "rooms": ("8room_000.map.gz", grid_map),
    "roads_ny": ("NY.gr.gz", pace_roads),
    "berlin": ("Berlin_0_1024.map.gz", grid_map),
    "roads_fla": ("FLA.gr.gz", pace_roads),
}


def _open(filename, mode="rt"):
    folder = os.environ.get(VARIABLE)
    if not folder:
        raise FileNotFoundError(f"Set {VARIABLE} to the folder that holds {filename}.")
    return gzip.open(Path(folder) / filename, mode, encoding="utf-8" if mode == "rt" else None)


def _records(filename, kind):
    with _open(filename) as file:
        return [line.split()[1:] for line in file if line.startswith(f"{kind} ")]


def dimacs_roads(metric):
    """A DiGraph with the lightest of parallel arcs, and the coordinates as x and y."""
    G = nx.DiGraph()
    for node, x, y in _records("USA-road-d.NY.co.gz", "v"):
        G.add_node(int(node), x=int(x) / 1e6, y=int(y) / 1e6)
    for tail, head, weight in _records(f"USA-road-{metric}.NY.gr.gz", "a"):
        known = G[int(tail)].get(int(head), {"weight": math.inf})
        G.add_edge(int(tail), int(head), weight=min(int(weight), known["weight"]))
    return G


def _column(name, dtype="<u4"):
    with _open(f"luxembourg_{name}.gz", "rb") as file:
        return np.frombuffer(file.read(), dtype).tolist()


def luxembourg():
    """A MultiDiGraph with travel times in milliseconds, some of them 0, and lengths in metres."""
    G = nx.MultiDiGraph()
    first, heads, times, metres = map(_column, ["first_out", "head", "travel_time", "geo_distance"])
    for node, x in enumerate(_column("longitude", "<f4")):
        G.add_node(node, x=x)
    nx.set_node_attributes(G, dict(enumerate(_column("latitude", "<f4"))), "y")
    for tail in G:
        for arc in range(first[tail], first[tail + 1]):
            G.add_edge(tail, heads[arc], weight=times[arc], length=metres[arc])
    return G


def text(name):
    with _open(FILES[name][0]) as file:
        return file.read()


def drivable_streets():
    G = nx.parse_graphml(text("manhattan"), node_type=int, force_multigraph=True)
    lengths = nx.get_edge_attributes(G, "length")
    nx.set_edge_attributes(G, {arc: float(value) for arc, value in lengths.items()}, "weight")
    return G


def with_diagonals(name):
    """A map on which a diagonal step is allowed where it cuts no corner."""
    G = load(name)
    nx.set_edge_attributes(G, 1.0, "weight")
    for x, y in G:
        square = [(x, y), (x + 1, y + 1), (x + 1, y), (x, y + 1)]
        if all(map(G.has_node, square)):
            G.add_edges_from([square[:2], square[2:]], weight=2**0.5)
    return G


def mesh_with_lengths(name):
    G = load(name)
    points = [None, *([*map(float, fields[:3])] for fields in _records(FILES[name][0], "v"))]
    lengths = {(u, v): math.dist(points[u], points[v]) for u, v in G.edges}
    nx.set_edge_attributes(G, lengths, "weight")
    return G


WEIGHTED = {
    "manhattan_drive": drivable_streets,
    "luxembourg": luxembourg,
    "ny_length": lambda: dimacs_roads("d"),
    "ny_time": lambda: dimacs_roads("t"),
    "koala_length": lambda: mesh_with_lengths("koala"),
    "rooms8": lambda: with_diagonals("rooms"),
    "berlin8": lambda: with_diagonals("berlin"),
    "terrain": lambda: shapes.terrain(90_000, random.Random(0)),
}
#: What the manual calls them.
TITLES = {
    "arkansas": "Arkansas census blocks",
    "warehouse": "Warehouse floor",
    "koala": "3-D mesh",
    "koala_length": "3-D mesh",
    "rooms": "Game map",
    "rooms8": "Game map with diagonals",
    "berlin": "Open city grid",
    "berlin8": "Open city grid with diagonals",
    "roads_ny": "New York roads",
    "ny_length": "New York roads",
    "ny_time": "New York roads, by time",
    "luxembourg": "Luxembourg roads",
    "manhattan_drive": "Manhattan streets",
    "terrain": "Hilly terrain, directed",
}


def title(name):
    """Name a graph for a table that has some with lengths and some without."""
    return TITLES[name] + ", in hops" * (name not in WEIGHTED)


def load(name):
    if name in WEIGHTED:
        return WEIGHTED[name]()
    filename, parse = FILES[name]
    with _open(filename) as file:
        return parse(file)


def answers(name):
    """The published sources, targets and distances. The maze has no room for a diagonal step."""
    if name == "luxembourg":
        times = _column("query_reference_travel_time_length")
        distances = [math.inf if time == 2**31 - 1 else time for time in times]
        return _column("source_node"), _column("target_node"), distances
    with _open(FILES[name.removesuffix("8")][0].replace(".gz", ".scen.gz")) as file:
        rows = [line.split()[-5:] for line in file.readlines()[1:] if line.strip()]
    cells = ([(int(row[at]), int(row[at + 1])) for row in rows] for at in (0, 2))
    return *cells, [float(row[4]) for row in rows]
