import matplotlib.pyplot as plt
import numpy as np
from scenery import town

from nx_planar_emulator._engines.hierarchy.preprocessing.elimination_tree import with_ancestors
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._runtime.workers import Workers
from nx_planar_emulator._solvers.oracle.oracles import make_oracle

G = town(150, 130)
for u, v, data in G.edges(data=True):
    data["weight"] = 2 + np.sin((u[0] + v[0]) / 9) * np.cos((u[1] + v[1]) / 7)
indexed = graph_input(G, Needs("weight"))
oracle = make_oracle(indexed.network(), Workers())
tree = oracle.hierarchy.tree
points = np.array(indexed.nodes)[tree.vertex]

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.5))
figure.subplots_adjust(0.01, 0.13, 0.99, 1, wspace=0.04)
for ax in (left, right):
    ax.scatter(*points.T, 5, "#e2e4e6", marker="s", linewidths=0)
    ax.set_aspect("equal")
    ax.set_axis_off()

share = (np.arange(len(G)) - tree.ancestry.subtree_start) / len(G)
for part, color in [(64, "#8fd18f"), (16, "#1f6fb4"), (3, "black")]:
    above = points[share > 1 / part]
    left.scatter(*above.T, 5, color, marker="s", linewidths=0, label=f"over 1/{part}")
left.legend(
    title="share of the nodes in the subtree",
    loc="upper center",
    bbox_to_anchor=(0.5, 0),
    ncols=3,
    frameon=False,
    markerscale=3,
)

ends = [int(abs(points - place).sum(axis=1).argmin()) for place in [(12, 15), (135, 118)]]
ancestors = with_ancestors(tree.ancestry, np.array(ends, np.int32))
path = tree.rank[oracle.path(*tree.vertex[ends].tolist())[0]]
# The arcs of the hierarchy join the nodes that outrank all before them, or all after them.
highest = np.minimum(np.maximum.accumulate(path), np.maximum.accumulate(path[::-1])[::-1])
right.scatter(*points[ancestors].T, 5, "#7a8087", marker="s", linewidths=0, label="ancestors")
right.plot(*points[path].T, color="#d62728", label="route")
right.plot(*points[path[path == highest]].T, "o--", color="#1f6fb4", markersize=4, label="arcs")
right.legend(title="one query", loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
