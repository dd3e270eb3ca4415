"""Loaders for public graphs. ``NX_PLANAR_EMULATOR_DATA`` names their folder."""

import gzip
import json
import os
from pathlib import Path

import networkx as nx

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


def _open(filename):
    folder = os.environ.get(VARIABLE)
    if not folder:
        raise FileNotFoundError(f"Set {VARIABLE} to the folder that holds {filename}.")
    return gzip.open(Path(folder) / filename, "rt", encoding="utf-8")


def load(name):
    filename, parse = FILES[name]
    with _open(filename) as file:
        return parse(file)


def maze_answers():
    """The published (start, goal, distance) triples. The maze allows no diagonal step."""
    with _open("maze512-1-0.map.scen.gz") as file:
        rows = [line.split()[-5:] for line in file.readlines()[1:] if line.strip()]
    return [((int(x), int(y)), (int(u), int(v)), round(float(d))) for x, y, u, v, d in rows]
