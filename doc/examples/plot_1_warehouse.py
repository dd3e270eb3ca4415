"""
A picking tour in a warehouse
=============================

Get the walking distances among all pick locations once, then plan a tour for any order.
"""

import random
from itertools import pairwise

import matplotlib.pyplot as plt
import networkx as nx

import nx_planar_emulator as nxp

floor = nx.grid_2d_graph(160, 82)
racks = [(x, y) for x, y in floor if x % 20 > 3 and x < 156 and y % 4 > 1]
floor.remove_nodes_from(racks)

rng, depot = random.Random(0), (0, 0)
shelves = [(x, y) for x, y in floor if (x, y + 1) not in floor or (x, y - 1) not in floor]
locations = rng.sample(shelves, 600)
distance = nxp.terminal_apsp(floor, [depot, *locations])

# %%
# An order is a small complete graph, on which NetworkX's tour heuristics work.

order = nx.complete_graph([depot, *rng.sample(locations, 25)])
nx.set_edge_attributes(order, {(u, v): distance[u][v] for u, v in order.edges}, "weight")
tour = nx.approximation.christofides(order)
steps = sum(distance[u][v] for u, v in pairwise(tour))

_, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
ax.scatter(*zip(*racks, strict=True), 11, "#d9dcdf", marker="s", linewidths=0)
for leg in pairwise(tour):
    ax.plot(*zip(*nx.shortest_path(floor, *leg), strict=True), color="#1f6fb4")
ax.scatter(*zip(*order, strict=True), 25, "#d62728", zorder=3)
ax.set(title=f"25 picks in {steps} steps", aspect="equal")
ax.set_axis_off()
plt.show()
