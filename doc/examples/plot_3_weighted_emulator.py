"""
An emulator of a road network
=============================

Keep the travel times among 60 depots in a small graph. Besides the depots, it keeps a few
junctions that many trips pass.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import nx_planar_emulator as nxp

rng = np.random.default_rng(1)
points = rng.random((20_000, 2)) * (170, 100)
roads = nx.Graph()
roads.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(points))
for a, b, c in Delaunay(points).simplices.tolist():
    for u, v in [(a, b), (b, c), (c, a)]:
        if (km := math.dist(points[u], points[v])) < 2:
            roads.add_edge(u, v, minutes=1.5 * km)

# Highways join random towns, and are three times as fast.
towns = rng.choice(len(points), (2, 14), replace=False)
for highway in nxp.DistanceOracle(roads, weight="minutes").paths(*towns):
    for u, v in nx.utils.pairwise(highway):
        roads[u][v]["minutes"] = 0.5 * math.dist(points[u], points[v])

H = nxp.planar_distance_emulator(roads, range(60), weight="minutes")
nxp.verify_emulator(roads, H, weight="minutes")
print(
    f"{2 * roads.size():,} arcs in the roads, {60 * 59:,} in a clique, {H.size():,} in the emulator"
)
print(f"from depot 3 to depot 44: {nx.dijkstra_path_length(H, 3, 44):.1f} minutes")

_, ax = plt.subplots(figsize=(8, 4.8), layout="constrained")
nxp.draw_emulator(roads, H, ax=ax)
plt.show()
