"""
A picking tour in a warehouse
=============================

NetworkX plans a tour by first finding the paths between all pairs of nodes. The backend finds only
those among the stops, and returns the same tour.
"""

import random

import matplotlib.pyplot as plt
import networkx as nx

floor = nx.grid_2d_graph(160, 82)
racks = [(x, y) for x, y in floor if x % 20 > 3 and x < 156 and y % 4 > 1]
floor.remove_nodes_from(racks)

rng, depot = random.Random(0), (0, 0)
shelves = [(x, y) for x, y in floor if (x, y + 1) not in floor or (x, y - 1) not in floor]
stops = [depot, *rng.sample(shelves, 25)]
tour = nx.approximation.traveling_salesman_problem(floor, nodes=stops, backend="planar_emulator")

_, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
ax.scatter(*zip(*racks, strict=True), 11, "#d9dcdf", marker="s", linewidths=0)
ax.plot(*zip(*tour, strict=True), color="#1f6fb4")
ax.scatter(*zip(*stops, strict=True), 25, "#d62728", zorder=3)
ax.set(title=f"25 picks in {len(tour) - 1} steps", aspect="equal")
ax.set_axis_off()
plt.show()
