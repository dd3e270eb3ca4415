import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from scenery import landmarks

import nx_planar_emulator as nxp

G = nx.triangular_lattice_graph(64, 230)
G.remove_nodes_from([(x, y) for x, y in G if 52 <= x <= 62 and not 17 <= y <= 47])  # a waist
terminals = landmarks(G, 24)
slice_of, separators = nxp.slice_decomposition(G, terminals, width=9)


def points(nodes):
    return np.transpose([G.nodes[node]["pos"] for node in nodes])


_, ax = plt.subplots(figsize=(8, 4), layout="constrained")
colors = [plt.colormaps["Pastel2"](slice_of[node] % 8) for node in G]
ax.scatter(*points(G), 26, colors, marker="h", linewidths=0)
ax.scatter(*points(set().union(*separators)), 7, "black", linewidths=0)
ax.scatter(*points(terminals), 30, "#d62728", linewidths=0)
ax.set_aspect("equal")
ax.set_axis_off()
