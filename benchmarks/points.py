"""Attaching points to the streets of Luxembourg, as a graph and as a table."""

import math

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
            run = typical(nxp.attach_points, G, make_points(G, count), largest_component=True)
            graph = run.result.graph
            assert math.isclose(graph.size("weight"), G.size("weight"), rel_tol=1e-12)
            yield {
                "points": figure(count),
                "where": place,
                "new nodes": figure(len(graph) - len(G)),
                "seconds": figure(run.seconds),
                "as long as G.copy()": gain(run.seconds, copying),
            }
            del run, graph


def points_on_a_table():
    import geopandas as gpd
    import shapely

    G = datasets.load("luxembourg")
    xy = np.array([(data["x"], data["y"]) for data in G.nodes.values()])
    table = nx.to_pandas_edgelist(G)
    lines = shapely.linestrings(xy[table[["source", "target"]].to_numpy()])
    roads = settled(nxp.TableGraph(gpd.GeoDataFrame(table, geometry=lines, crs="EPSG:4326")))
    tree = shapely.STRtree(lines)
    for count in 20_000, 200_000:
        points = _near_junctions(G, count)
        ours = typical(nxp.attach_points, roads, points, largest_component=True).seconds
        nearest = typical(tree.nearest, shapely.points(points)).seconds
        yield {
            "points": figure(count),
            "seconds": figure(ours),
            "as long as STRtree.nearest": gain(ours, nearest),
        }
