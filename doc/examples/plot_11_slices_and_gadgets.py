"""
The paper's construction
========================

The emulator of :doc:`the paper </guide/paper>` cuts a planar graph into nested slices, and cuts
each slice into regions. Edges and gadgets then carry the distances between those cuts. This example
shows each step on a mesh that is small enough to see them.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

G = nx.triangular_lattice_graph(26, 64)
terminals = [
    (2, 3),
    (4, 23),
    (29, 24),
    (30, 9),
    (17, 2),
    (7, 12),
    (16, 19),
    (25, 14),
    (13, 13),
    (19, 13),
]
WIDTH = 5


def points(nodes):
    return np.transpose([G.nodes[node]["pos"] for node in nodes])


# %%
# Slices and separators
# ---------------------
# The levels peel the mesh from the outside inward, and a slice has up to five of them. Separators
# cut a slice until each of its regions has at most one terminal left. A terminal on a separator
# needs no further cut.

slice_of, separators = nxp.slice_decomposition(G, terminals, width=WIDTH)

figure, ax = plt.subplots(figsize=(8, 5.2), layout="constrained")
for number in sorted(set(slice_of.values())):
    nodes = [node for node in G if slice_of[node] == number]
    color = plt.colormaps["Pastel2"](number)
    ax.scatter(*points(nodes), s=220, color=color, marker="h", lw=0, label=f"slice {number}")
ax.scatter(*points(terminals), s=110, color="tab:red", label="terminals")
ax.scatter(*points(set().union(*separators)), s=25, color="black", label="separators")
ax.set_aspect("equal")
ax.set_axis_off()
figure.legend(loc="outside right center", frameon=False, labelspacing=1)
plt.show()

# %%
# Edges from the terminals
# ------------------------
# Each arc has a ``type``, from the paper's Section 3.1. Type 2A(i) joins a terminal to the
# separators of its regions. Type 2C joins a region's last terminal to the boundaries of its slice.

H = nxp.planar_distance_emulator(G, terminals, method="slices", width=WIDTH)

figure, axes = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
for ax, arc_type in zip(axes, ["2A(i)", "2C"], strict=True):
    nxp.draw_emulator(G, H, types=[arc_type], ax=ax)
    ax.set_title(f"Type {arc_type}")
plt.show()

# %%
# One gadget
# ----------
# The other types are gadgets, which have too many arcs to be seen all at once. A gadget's inner
# nodes are not in the mesh, and no other gadget shares them. So a connected set of inner nodes
# belongs to one gadget. Take a small one of type 2A(ii), with the arcs that enter and leave it.

of_type = H.edge_subgraph((u, v) for u, v, each in H.edges(data="type") if each == "2A(ii)")
added = of_type.subgraph(node for node in H if node not in G)
candidates = [sorted(part) for part in nx.weakly_connected_components(added) if len(part) >= 8]
inner = min(candidates, key=lambda part: (len(H.in_edges(part)) + len(H.out_edges(part)), part))
rows = sorted({u for u, _ in H.in_edges(inner) if u in G})
columns = sorted({v for _, v in H.out_edges(inner) if v in G})

# A separator can meet the boundary, so one node can be both a row and a column.
gadget = nx.DiGraph()
for u, v, weight in [*H.in_edges(inner, data="weight"), *H.out_edges(inner, data="weight")]:
    gadget.add_edge(("row", u) if u in G else u, ("column", v) if v in G else v, weight=weight)

# %%
# The gadget holds a matrix: the distances, within one region, between a separator and an interval
# of a boundary. Each entry is the distance in the gadget from its row to its column.

layers = [
    [("row", node) for node in rows],
    *map(sorted, nx.topological_generations(H.subgraph(inner))),
    [("column", node) for node in columns],
]
pos = {}
for x, layer in enumerate(layers):
    if x > 0:  # fewer arcs cross if each node is level with its predecessors
        layer.sort(key=lambda node: np.mean([pos[u][1] for u in gadget.pred[node]]))
    for index, node in enumerate(layer):
        pos[node] = (x, (index + 0.5) / len(layer))

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.2), layout="constrained")
nxp.draw_emulator(G, H, types=[], ax=left)
left.scatter(*points(rows), s=60, color="tab:green", zorder=2)
left.scatter(*points(columns), s=25, color="tab:blue", zorder=2)
left.set_title("Rows in green, and columns in blue")

nx.draw(gadget, pos, right, node_size=25, node_color="black", edge_color="grey", arrowsize=7)
nx.draw_networkx_nodes(gadget, pos, layers[0], 45, "tab:green", ax=right)
nx.draw_networkx_nodes(gadget, pos, layers[-1], 45, "tab:blue", ax=right)
right.set_title(f"{len(rows)} x {len(columns)} distances in {gadget.size()} arcs")
plt.show()
