"""Run the benchmarks, and write their tables and plots for the manual."""

import argparse
import csv
import os
import platform
import random
from importlib.metadata import version
from pathlib import Path

import networkx as nx

import nx_planar_emulator as nxp

from . import backend, comparison, datasets, main_job, paper, plots, robustness, shapes

SECTIONS = {
    section.__name__: section
    for section in [
        main_job.main_job,
        main_job.choice,
        main_job.start_up,
        comparison.real_graphs,
        comparison.generated_graphs,
        comparison.growth,
        comparison.phases,
        paper.slices_sizes,
        paper.slices_widths,
        paper.slices_targets,
        backend.backend,
        backend.backend_overhead,
        robustness.not_planar,
        robustness.hard_shapes,
        robustness.long_work,
    ]
}


def warm_up():
    """Load every kernel, so that no section times the compiler."""
    rng = random.Random(0)
    for G in (shapes.sphere(6000, rng), shapes.path(70_000, rng)):
        terminals = shapes.scattered(G, 400, rng)
        nxp.emulator_apsp(nxp.planar_distance_emulator(G, terminals, method="slices", width=3))
        nxp.planar_distance_emulator(G, terminals)
        nxp.terminal_distance_matrix(G, terminals, method="separators")
    nx.wiener_index(shapes.grid(6000, rng), backend="planar_emulator")
    nx.wiener_index(shapes.grid(100, rng), backend="planar_emulator")
    next(nx.all_pairs_shortest_path_length(G, backend="planar_emulator"))
    nxp.planar_distance_emulator(nx.petersen_graph(), range(10))


def machine():
    cpu = Path("/proc/cpuinfo")
    lines = cpu.read_text().splitlines() if cpu.exists() else []
    model = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    libraries = ["networkx", "numba", "numpy", "scipy", "igraph", "rustworkx", "networkit"]
    listed = ", ".join(f"{name} {version(name)}" for name in libraries)
    return f"{os.cpu_count()} cores of {model}; Python {platform.python_version()}; {listed}.\n"


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"some of {', '.join(SECTIONS)}; default: all")
    parser.add_argument("--data", help=f"the folder of real graphs; default: ${datasets.VARIABLE}")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "doc" / "results")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    if options.data:
        os.environ[datasets.VARIABLE] = options.data
    options.out.mkdir(parents=True, exist_ok=True)
    warm_up()
    for name in options.sections or SECTIONS:
        print(f"\n{name}", flush=True)
        rows = []
        try:
            for row in SECTIONS[name]():
                print(
                    *([] if rows else [" | ".join(row)]),
                    " | ".join(row.values()),
                    sep="\n",
                    flush=True,
                )
                rows.append(row)
        except FileNotFoundError as error:
            print(f"skipped: {error}")
            continue
        with open(options.out / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    (options.out / "machine.txt").write_text(machine())
    plots.draw(options.out)


if __name__ == "__main__":
    main()
