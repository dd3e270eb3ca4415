import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from scenery import landmarks

from nx_planar_emulator._emulators.slices.components import component_tree
from nx_planar_emulator._emulators.slices.theorem import build_slices
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.faces import trace_faces
from nx_planar_emulator._planar.pieces import copy_components
from nx_planar_emulator._runtime.workers import Workers

WIDTH = 9
G = nx.triangular_lattice_graph(64, 230)
G.remove_nodes_from([(x, y) for x, y in G if 52 <= x <= 62 and not 17 <= y <= 47])  # a waist
indexed = graph_input(G, Needs())
points = np.array([G.nodes[node]["pos"] for node in G])
plane = indexed.topology.plane
terminals = np.sort(indexed.vertices(landmarks(G, 24)))

copies = copy_components(plane)
piece = copies.piece(0).plane
slice_of = component_tree(piece, trace_faces(piece), WIDTH).of_vertex[copies.slot]

_, ax = plt.subplots(figsize=(8, 4), layout="constrained")
ax.scatter(*points.T, 26, slice_of % 8, marker="h", cmap="Pastel2", vmin=0, vmax=8, linewidths=0)
for visit in build_slices(plane, terminals, WIDTH, Workers()).visits:
    if visit.separator is not None:
        ax.scatter(*points[visit.separator].T, 7, "black", linewidths=0)
ax.scatter(*points[terminals].T, 30, "#d62728", linewidths=0)
ax.set_aspect("equal")
ax.set_axis_off()
