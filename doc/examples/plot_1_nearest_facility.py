"""
Travel times on one-way streets
===============================

Find the hospital that each corner of a town reaches soonest, and one trip there and back.
"""

import math
import random

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection

import nx_planar_emulator as nxp

# Every tenth street is a fast two-way avenue. The others are one-way, in turns.
rng, town = random.Random(2), nx.MultiDiGraph()
plan = nx.grid_2d_graph(81, 51)
at = {(x, y): (x + rng.gauss(0, 0.12), y + 1.5 * math.sin(x / 9)) for x, y in plan}
for u, v in plan.edges:
    street, metres = u[0] if u[0] == v[0] else u[1], 100 * math.dist(at[u], at[v])
    if street % 10 == 0:
        town.add_edges_from([(u, v), (v, u)], minutes=metres / 750)
    elif rng.random() < 0.9:
        town.add_edge(*((u, v) if street % 2 else (v, u)), minutes=metres / 330)

oracle = nxp.DistanceOracle(town, weight="minutes")
hospitals = [(10, 10), (20, 43), (40, 24), (66, 10), (70, 37)]
minutes, hospital = oracle.nearest(town, hospitals)
print(f"{np.mean(minutes <= 4):.0%} of the corners are within 4 minutes of a hospital")
print(f"{np.isinf(minutes).sum()} lie in one-way dead ends")

home = (53, 47)
chosen = hospitals[oracle.nearest([home], hospitals)[1][0]]
there, back = oracle.paths([home, chosen], [chosen, home])

# %%
# One-way streets make the way back another route.

figure, (top, bottom) = plt.subplots(2, figsize=(7.5, 8.6), layout="constrained")
points = np.array([at[node] for node in town])
figure.colorbar(top.scatter(*points.T, 14, minutes, linewidths=0), label="minutes", shrink=0.8)
lines = [(at[u], at[v]) for u, v in town.edges()]
area = dict(zip(town, hospital, strict=True))
colors = [f"C{area[u]}" if area[u] < len(hospitals) else "grey" for u, _ in town.edges()]
bottom.add_collection(LineCollection(lines, colors=colors, linewidths=0.7, alpha=0.6))
for route, style, label in [(there, "k-", "there"), (back, "k:", "back")]:
    bottom.plot(*np.transpose([at[node] for node in route]), style, linewidth=2, label=label)
bottom.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
for ax, title in [(top, "Time to the nearest hospital"), (bottom, "Which one that is")]:
    x, y = np.transpose([at[node] for node in hospitals])
    ax.scatter(x, y, 110, "white", marker="P", edgecolors="k", zorder=3)
    ax.set(title=title, aspect="equal")
    ax.set_axis_off()
plt.show()
