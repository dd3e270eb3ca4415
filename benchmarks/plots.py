"""The manual's plots, drawn from its tables."""

import csv
from itertools import groupby
from operator import itemgetter

from .measure import number

GRAPHS = ["Luxembourg roads", "New York roads", "3-D mesh", "Open city grid with diagonals"]
#: A title, a table, the column of ratios, and what picks the rows.
HEADLINES = [
    ("Emulator, k = 1,000\nagainst SciPy", "sizes", "SciPy", {"k": "1,000"}),
    ("Matrix, k = 1,000\nagainst SciPy", "with_lengths", "SciPy", {"k": "1,000"}),
    ("One path\nagainst SciPy", "routes", "SciPy, path", {"library": "this package"}),
    ("Closeness\nagainst igraph", "backend", "as fast", {"call": "closeness_centrality"}),
    ("Betweenness\nagainst igraph", "betweenness", "igraph", {}),
]


def draw_headlines(folder):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.7), layout="constrained")
    panels = figure.subplots(1, len(HEADLINES), sharex=True, sharey=True)
    for ax, (title, table, column, wanted) in zip(panels, HEADLINES, strict=True):
        with open(folder / f"{table}.csv", encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
        for place, graph in enumerate(GRAPHS):
            if ratio := next((row[column] for row in rows if row["graph"] == graph), None):
                bars = ax.barh(place, number(ratio) - 1, left=1, color="#1f6fb4")
                ax.bar_label(bars, [ratio], padding=3)
            else:
                ax.text(1.3, place, "not measured", color="grey", va="center", size="small")
        ax.set(xscale="log", xlim=(1, 30_000), xticks=[])
        ax.set_title(title, loc="left", size="medium")
        ax.minorticks_off()
        ax.spines[["top", "right", "bottom"]].set_visible(False)
    panels[0].set_yticks(range(len(GRAPHS)), [name.replace(" with", "\nwith") for name in GRAPHS])
    panels[0].invert_yaxis()
    figure.savefig(folder / "headlines.png", dpi=110)


def draw_emulator_growth(rows, file):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    time_panel, size_panel = figure.subplots(1, 2)
    for graph, group in groupby(rows, itemgetter("graph")):
        own = list(group)
        for ax, column in (time_panel, "seconds"), (size_panel, "arcs"):
            x, y = ([float(row[key]) for row in own] for key in ("k", column))
            ax.loglog(x, y, "o-", markersize=4, label=graph)
            ax.set(xlabel="terminals", ylabel=column)
            ax.grid(alpha=0.3)
    time_panel.set_yscale("linear")
    time_panel.set_ylim(bottom=0)
    size_panel.legend()
    figure.savefig(file, dpi=110)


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
