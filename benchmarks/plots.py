"""The manual's plots, drawn from the tables."""

import csv

from .peers import PEERS


def _series(rows, x, y):
    return ([float(row[key].strip("~").replace(",", "")) for row in rows] for key in (x, y))


def draw(folder):
    from matplotlib.figure import Figure

    for table, x, graphs in [
        ("real_graphs", "k", ["koala", "roads_ny", "berlin"]),
        ("generated_graphs", "n", ["grid", "delaunay"]),
    ]:
        if not (folder / f"{table}.csv").exists():
            continue
        rows = list(csv.DictReader((folder / f"{table}.csv").read_text("utf-8").splitlines()))
        figure = Figure(figsize=(9, 3.4), layout="constrained")
        panels = figure.subplots(1, len(graphs), sharey=True)
        for ax, graph in zip(panels, graphs, strict=True):
            own = [row for row in rows if row["graph"] == graph]
            for peer in PEERS:
                ax.loglog(*_series(own, x, peer), "--", linewidth=1, label=peer)
            ax.loglog(*_series(own, x, "2 threads"), "ko-", markersize=4, label="this package")
            ax.set(title=graph, xlabel="terminals" if x == "k" else "nodes")
        panels[0].set_ylabel("seconds")
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
        figure.savefig(folder / f"{table}.png", dpi=110)
