"""
What lies within a walk
=======================

Count the shops within 800 m of every corner of a generated town, along its streets. The railway can
be crossed in only two places, which a circle round each corner would not show.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

rng, town = np.random.default_rng(0), nx.grid_2d_graph(120, 72)
at = {node: 50 * (node + rng.normal(0, 0.15, 2)) for node in town}
for u, v, data in list(town.edges(data=True)):
    data["metres"] = math.dist(at[u], at[v])
    is_cut = (u[1] < 22 + u[0] / 4) != (v[1] < 22 + v[0] / 4)
    if u[0] not in (25, 90) and (is_cut or rng.random() < 0.15):
        town.remove_edge(u, v)

centres = np.repeat([(52, 41), (92, 36), (22, 14)], [160, 90, 50], axis=0)
shops = rng.normal(centres, 8).round().clip(0, (119, 71)).astype(int)

near = nxp.DistanceOracle(town, weight="metres").within(None, shops, 800)
count = np.diff(near.indptr)  # not near.nonzero(): a shop on the corner itself is a stored 0
print(f"{np.mean(count >= 10):.0%} of the corners have ten shops or more within a walk")

figure, ax = plt.subplots(figsize=(8.5, 4.8), layout="constrained")
dots = ax.scatter(*np.transpose(list(at.values())), 20, count, marker="s", cmap="YlGnBu")
figure.colorbar(dots, label="shops within 800 m", shrink=0.8)
ax.plot([0, 5950], [1075, 2562], color="grey", linewidth=2.5, label="railway")
ax.scatter(*(50 * shops.T), 5, "#d62728", label="shops")
ax.legend(loc="upper left")
ax.set_aspect("equal")
ax.set_axis_off()
plt.show()
