"""
Shrink a graph and query it elsewhere
=====================================

Save the emulator of a large mesh, and answer queries in a process that uses NetworkX alone.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import nx_planar_emulator as nxp

rng = np.random.default_rng(0)
points = rng.random((60_000, 2)) * (1.7, 1)
G = nx.Graph()
G.add_nodes_from((node, {"pos": point}) for node, point in enumerate(points))
for triangle in Delaunay(points).simplices.tolist():
    if np.ptp(points[triangle], axis=0).max() < 0.03:  # no slivers along the rim
        nx.add_cycle(G, triangle)

H = nxp.planar_distance_emulator(G, range(120))
print(f"{2 * G.size():,} arcs in the mesh, {H.size():,} in the emulator")

_, ax = plt.subplots(figsize=(8, 4.8), layout="constrained")
nxp.draw_emulator(G, H, ax=ax)
plt.show()

# %%
# The file is ordinary GraphML.

ELSEWHERE = """
import sys, networkx as nx
H = nx.read_graphml(sys.argv[1], node_type=int)
print(nx.dijkstra_path_length(H, 3, 77), end="")
"""
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder) / "mesh.graphml"
    nx.write_graphml(H, file)
    answer = subprocess.check_output([sys.executable, "-c", ELSEWHERE, file], text=True)
    print(f"from {file.stat().st_size // 1000} kB of GraphML: {answer}")
print("from the mesh:", nx.shortest_path_length(G, 3, 77))
