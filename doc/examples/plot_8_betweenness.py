"""
Where the shortest paths go
===========================

Colour the streets of a generated town by their edge betweenness: the share of all quickest trips
that take them. The call is NetworkX's own.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm

rng, town = np.random.default_rng(3), nx.grid_2d_graph(130, 80)
at = {
    (x, y): rng.normal((x + 2 * math.sin(y / 11), y + 3 * math.sin(x / 15)), 0.17) for x, y in town
}
for u, v, data in list(town.edges(data=True)):
    is_avenue = u[0] % 26 == 12 if u[0] == v[0] else u[1] in (14, 66)
    is_in_river = abs(u[1] - 44 - 9 * math.sin(u[0] / 19)) < 2
    data["minutes"] = math.dist(at[u], at[v]) / (1.5 if is_avenue else 1)
    if not is_avenue and (is_in_river or rng.random() < 0.22):
        town.remove_edge(u, v)

share = nx.edge_betweenness_centrality(town, weight="minutes", backend="planar_emulator")
print(f"{town.size():,} streets; the busiest has {max(share.values()):.0%} of the trips")

# %%
# The avenues gather the trips. Only they bridge the river.

streets = sorted(share, key=share.get)
values = np.array([share[street] for street in streets])
lines = LineCollection(
    [(at[u], at[v]) for u, v in streets],
    array=100 * values,
    norm=PowerNorm(0.3),
    cmap="magma_r",
    linewidths=0.5 + 3 * (values / values.max()) ** 0.5,
)
figure, ax = plt.subplots(figsize=(8.5, 5), layout="constrained")
figure.colorbar(ax.add_collection(lines), label="per cent of all trips", shrink=0.8)
ax.set(aspect="equal", title="Edge betweenness")
ax.autoscale()
ax.set_axis_off()
plt.show()
