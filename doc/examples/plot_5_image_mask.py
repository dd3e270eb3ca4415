"""
Landmarks on an image mask
==========================

Measure distances *inside* a shape. The pixels go in as a sparse array, with no NetworkX graph.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage, sparse

import nx_planar_emulator as nxp

rng = np.random.default_rng(3)
blobs, _ = ndimage.label(ndimage.gaussian_filter(rng.normal(size=(400, 640)), 9) > -0.008)
mask = blobs == np.bincount(blobs[blobs > 0]).argmax()

pixel = np.arange(mask.size).reshape(mask.shape)
across, down = mask[:, :-1] & mask[:, 1:], mask[:-1] & mask[1:]
one = np.concatenate([pixel[:, :-1][across], pixel[:-1][down]])
other = np.concatenate([pixel[:, 1:][across], pixel[1:][down]])
half = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(mask.size, mask.size))

landmarks = rng.choice(pixel[mask], 1500, replace=False)
D = nxp.terminal_distance_matrix(half + half.T, landmarks)

# %%
# The landmark with the least mean distance is the centre of the shape, as seen from inside.

remoteness = D.mean(axis=1)
y, x = np.divmod(landmarks, mask.shape[1])
_, ax = plt.subplots(figsize=(8, 4.4), layout="constrained")
ax.imshow(mask, cmap="Greys", vmax=5)
dots = ax.scatter(x, y, 10, remoteness, linewidths=0)
ax.scatter(x[remoteness.argmin()], y[remoteness.argmin()], 250, "#d62728", marker="*")
plt.colorbar(dots, label="mean distance to the other landmarks", shrink=0.8)
ax.set_axis_off()
plt.show()
