"""The picture of the README, which this writes when run as a script with a file name."""

import sys

import matplotlib.pyplot as plt
from scenery import landmarks, town

import nx_planar_emulator as nxp

G = town()
H = nxp.planar_distance_emulator(G, landmarks(G, 60))
figure, ax = plt.subplots(figsize=(8, 4.6), layout="constrained")
nxp.draw_emulator(G, H, ax=ax)
ax.set_title(
    f"{2 * G.size():,} arcs become {H.size():,}, with the same distances among 60 terminals"
)
if sys.argv[1:]:
    figure.savefig(sys.argv[1], dpi=100)
