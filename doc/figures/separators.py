"""Draw the first three levels of separators that the planar distance labels use in a town."""

import matplotlib.pyplot as plt
import numpy as np
from scenery import landmarks, town

from nx_planar_emulator._engines.planar_labels.cuts import choose_separator
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.pieces import copy_components, copy_pieces, darts_into
from nx_planar_emulator._planar.tour import euler_tour

G = town()
indexed = graph_input(G, Needs())
points = np.array(indexed.nodes)
terminals = indexed.vertices(landmarks(G, 300))
_, ax = plt.subplots(figsize=(8, 4.6), layout="constrained")
ax.scatter(*points.T, 6, "#e2e4e6", marker="s", linewidths=0)
ax.scatter(*points[terminals].T, 8, "#d62728", linewidths=0, label="terminals")
COLORS = ["black", "#1f6fb4", "#2ca02c"]


def draw(copies, terminals, points, level):
    """Draw the separator of each piece in ``copies``, and then those of the pieces it leaves."""
    for number, _, piece_terminals in copies.holding(terminals):
        piece = copies.piece(number)
        piece_points = points[copies.originals(number)]
        separator = choose_separator(piece, euler_tour(piece), piece_terminals)
        for path in separator.paths():
            x, y = piece_points[separator.vertices[path]].T
            ax.plot(x, y, ".-", color=COLORS[level], markersize=2)
        if level + 1 < len(COLORS):
            roots = darts_into(piece.plane, separator.vertices)
            parts = copy_pieces(piece.plane, roots, separator.vertices)
            draw(parts, piece_terminals, piece_points, level + 1)


draw(copy_components(indexed.topology.plane), terminals, points, 0)
for level, color in enumerate(COLORS, 1):
    ax.plot([], [], color=color, label=f"level {level}")
ax.figure.legend(loc="outside lower center", ncols=4, frameon=False)
ax.set_aspect("equal")
ax.set_axis_off()
