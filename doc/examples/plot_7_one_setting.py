"""
Speed up a script with one setting
==================================

The function below knows nothing of this package.
"""

import random
import time

import matplotlib.pyplot as plt
import networkx as nx


def survey(G):
    return nx.diameter(G), nx.closeness_centrality(G)


rng = random.Random(0)
streets = nx.grid_2d_graph(60, 36)
streets.remove_edges_from([edge for edge in streets.edges if rng.random() < 0.35])
streets = streets.subgraph(max(nx.connected_components(streets), key=len)).copy()

began = time.perf_counter()
expected = survey(streets)
print(f"NetworkX alone: {time.perf_counter() - began:.2f} s")

# %%
# Prefer the backend, here for one block. ``NETWORKX_BACKEND_PRIORITY=planar_emulator`` in the
# environment does the same for a whole script.

with nx.config.backend_priority(algos=["planar_emulator"]):
    survey(streets.copy())  # the first call in a process loads the kernels
    began = time.perf_counter()
    diameter, closeness = survey(streets)
    print(f"with the backend: {time.perf_counter() - began:.2f} s")
print("same answers:", (diameter, closeness) == expected)

_, ax = plt.subplots(figsize=(8, 4.8), layout="constrained")
pos = {node: node for node in streets}
nx.draw(streets, pos, ax, node_color=list(closeness.values()), node_size=18, edge_color="grey")
ax.set(title=f"Closeness; the diameter is {diameter}", aspect="equal")
plt.show()
