"""
Least-cost routes over terrain
==============================

Walk across the elevation model that ships with Matplotlib: the Jacksboro Fault in Tennessee. The
graph is a SciPy sparse array, since that is quicker to make from a raster.
"""

from itertools import product

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import cbook, colors
from scipy.sparse import coo_array

import nx_planar_emulator as nxp

height = cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(float)
cell = np.arange(height.size).reshape(height.shape)
NORTH, EAST = 93, 74  # metres from one cell to the next

tails, heads, hours = [], [], []
for down, right in set(product((-1, 0, 1), repeat=2)) - {(0, 0)}:
    tail, head = cell[1:-1, 1:-1].ravel(), np.roll(cell, (down, right), (0, 1))[1:-1, 1:-1].ravel()
    metres = np.hypot(NORTH * down, EAST * right)
    slope = (height.flat[head] - height.flat[tail]) / metres
    speed = 6000 * np.exp(-3.5 * abs(slope + 0.05))  # Tobler's hiking function: uphill is slower
    tails.append(tail), heads.append(head), hours.append(metres / speed)
arcs = np.concatenate(tails), np.concatenate(heads)
terrain = coo_array((np.concatenate(hours), arcs), (cell.size, cell.size))

oracle = nxp.DistanceOracle(terrain, weight="weight")
camp, summit = cell[170, 300], height.argmax()
print(oracle)
print(f"to the summit: {oracle.distance(camp, summit):.1f} hours")
print(f"back down:     {oracle.distance(summit, camp):.1f} hours")

# %%
# Routes from the camp to the rim of the map gather in the valleys.

rim = np.concatenate([cell[[2, -3], 2:-2:14].ravel(), cell[2:-2:14, [2, -3]].ravel()])
_, ax = plt.subplots(figsize=(7, 7.4), layout="constrained")
ax.imshow(
    colors.LightSource().hillshade(height, dx=EAST, dy=NORTH),
    "gray",
    vmin=-0.6,
    aspect=NORTH / EAST,
)
for route in oracle.paths([camp] * len(rim), rim):
    ax.plot(*np.unravel_index(route, cell.shape)[::-1], color="#1f6fb4", linewidth=1)
ax.plot(*np.unravel_index(oracle.path(camp, summit), cell.shape)[::-1], "#d62728", linewidth=2.5)
ax.set_title("From the camp to the rim, and in red to the summit")
ax.set_axis_off()
plt.show()
