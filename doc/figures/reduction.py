import matplotlib.pyplot as plt
from scenery import landmarks, town

import nx_planar_emulator as nxp

G = town(130, 130)
_, panels = plt.subplots(1, 2, figsize=(8, 4.6), layout="constrained")
for ax, method in zip(panels, ["clique", "routed"], strict=True):
    H = nxp.planar_distance_emulator(G, landmarks(G, 40), method=method)
    nxp.draw_emulator(G, H, ax=ax)
    ax.set_title(f"{method}: {H.size():,} arcs")
