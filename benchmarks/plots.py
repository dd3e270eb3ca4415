"""The manual's plot, drawn from its table."""

from itertools import groupby
from operator import itemgetter


def draw_growth(rows, file):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for ax, (title, group) in zip(panels, groupby(rows, itemgetter("panel")), strict=True):
        own = list(group)
        for name, style in [("NetworkX", "--"), ("SciPy", "--"), ("this package", "ko-")]:
            x, y = ([float(row[key]) for row in own] for key in ("x", name))
            ax.loglog(x, y, style, markersize=4, label=name)
        ax.set_xlabel(title)
        ax.grid(alpha=0.3)
    panels[0].set_ylabel("seconds")
    panels[0].legend()
    figure.savefig(file, dpi=110)
