"""Attaching points to the streets of Luxembourg, beside the time of copying the graph."""

import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

from . import datasets
from .measure import figure, gain, settled, typical

#: The points lie about this far from a junction, in degrees. That is some 100 m.
SCATTER = 0.001


def _near_junctions(G, count):
    rng = np.random.default_rng(0)
    junctions = np.array([(data["x"], data["y"]) for data in G.nodes.values()])
    return rng.choice(junctions, count) + rng.normal(0, SCATTER, (count, 2))


def _along_the_longest_edge(G, count):
    inside = G.subgraph(max(nx.strongly_connected_components(G), key=len))
    *ends, _ = max(inside.edges(data="length"), key=lambda edge: edge[2])
    start, end = (np.array([G.nodes[node]["x"], G.nodes[node]["y"]]) for node in ends)
    return start + np.random.default_rng(0).random((count, 1)) * (end - start)


def attached_points():
    G = settled(datasets.load("luxembourg"))
    G.graph["crs"] = "EPSG:4326"
    copying = typical(G.copy).seconds
    for place, make_points in (
        ("anywhere", _near_junctions),
        ("on one edge", _along_the_longest_edge),
    ):
        for count in 10_000, 100_000:
            run = typical(nxp.attach_points, G, make_points(G, count), split=["weight", "length"])
            graph = run.result.graph
            assert graph.size("weight") == G.size("weight")
            yield {
                "points": figure(count),
                "where": place,
                "new nodes": figure(len(graph) - len(G)),
                "seconds": figure(run.seconds),
                "as long as G.copy()": gain(run.seconds, copying),
            }
            del run, graph
