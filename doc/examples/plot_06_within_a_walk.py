"""
What lies within a walk
=======================

This example counts the shops within an 800 m walk of every corner of an invented town. A railway
cuts the town in two, and has only two crossings. A circle around each corner would miss that.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

# %%
# Invent the town
# ---------------
# The corners lie on a grid, about 50 m apart. The railway cuts every street that it meets, except
# for two through streets. Some other blocks are missing at random.

COLUMNS = 120
ROWS = 72
BLOCK_METRES = 50
THROUGH_COLUMNS = (25, 90)


def railway_row(column):
    """Return the row at which the railway passes a column."""
    return 22 + column / 4


def is_south_of_railway(corner):
    column, row = corner
    return row < railway_row(column)


rng = np.random.default_rng(0)
grid = nx.grid_2d_graph(COLUMNS, ROWS)
position = {corner: BLOCK_METRES * rng.normal(corner, 0.15) for corner in grid}

town = nx.Graph()
town.add_nodes_from(grid)
for u, v in grid.edges:
    column, _ = u
    meets_railway = is_south_of_railway(u) != is_south_of_railway(v)
    is_missing = meets_railway or rng.random() < 0.15
    if column in THROUGH_COLUMNS or not is_missing:
        town.add_edge(u, v, metres=math.dist(position[u], position[v]))

# %%
# The shops cluster around three centres. Each shop stands at a corner, and several may share one.

shops = []
for centre, shop_count in [((52, 41), 160), ((92, 36), 90), ((22, 14), 50)]:
    for column, row in rng.normal(centre, 8, size=(shop_count, 2)):
        corner = (round(column), round(row))
        if corner in town:
            shops.append(corner)

# %%
# Count the shops
# ---------------
# ``accessibility`` adds 1 for each shop within the cutoff. It returns a number for each corner, in
# the order of ``oracle.nodes``, and never holds the pairs of a corner and a shop.

oracle = nxp.DistanceOracle(town, weight="metres")
shops_in_reach = oracle.accessibility(oracle.nodes, shops, cutoff=800)
print(f"{np.mean(shops_in_reach >= 10):.0%} of the corners have at least ten shops within a walk.")

# %%
# Draw the map
# ------------

corner_x, corner_y = np.transpose([position[corner] for corner in oracle.nodes])
shop_x, shop_y = np.transpose([position[shop] for shop in shops])
end_columns = np.array([0, COLUMNS - 1])
railway_x = BLOCK_METRES * end_columns
railway_y = BLOCK_METRES * railway_row(end_columns)

figure, ax = plt.subplots(figsize=(8.5, 4.8), layout="constrained")
squares = ax.scatter(corner_x, corner_y, c=shops_in_reach, s=20, marker="s", cmap="YlGnBu")
figure.colorbar(squares, label="shops within 800 m", shrink=0.8)
ax.plot(railway_x, railway_y, color="grey", linewidth=2.5, label="railway")
ax.scatter(shop_x, shop_y, s=5, color="tab:red", label="shops")
ax.legend(loc="upper left")
ax.set_aspect("equal")
ax.set_axis_off()
plt.show()
