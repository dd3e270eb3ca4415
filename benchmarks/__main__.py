"""Run the benchmarks, print their results, and write those that the manual shows."""

import argparse
import csv
import os
import platform
import time
from importlib.metadata import version
from pathlib import Path

from . import (
    accessibility,
    algorithms,
    backend,
    betweenness,
    checks,
    cores,
    datasets,
    emulators,
    extreme_lengths,
    local_betweenness,
    lower_bound,
    matrices,
    plots,
    points,
    reading,
    routes,
    start_up,
    tables,
    thresholds,
    traffic,
)
from .measure import warm_up

#: These are written for the manual,
PUBLISHED = [
    matrices.with_lengths,
    matrices.hop_counts,
    cores.raster,
    cores.second_thread,
    reading.reading,
    tables.from_a_table,
    tables.large_tables,
    points.attached_points,
    points.points_on_a_table,
    routes.routes,
    routes.along_routes,
    traffic.traffic,
    accessibility.accessibility,
    betweenness.betweenness,
    local_betweenness.within_a_radius,
    local_betweenness.betweenness_variants,
    betweenness.whole_study,
    backend.backend,
    backend.single_searches,
    emulators.sizes,
    emulators.emulator_growth,
    lower_bound.smallest_possible,
    emulators.back_to_the_map,
    emulators.preserver_with_ties,
    algorithms.algorithms,
    matrices.growth,
    matrices.losses,
    start_up.start_up,
    emulators.slices_sizes,
    emulators.slices_widths,
]
#: and these are only printed.
CHECKS = [
    accessibility.few_sources_or_targets,
    checks.choice,
    checks.choice_of_construction,
    thresholds.thresholds,
    checks.hard_shapes,
    extreme_lengths.extreme_lengths,
    checks.interrupts,
    checks.vector_code,
    backend.backend_overhead,
    start_up.short_scripts,
    start_up.numba_overrides,
    emulators.many_terminals,
]
#: The manual shows these as plots, and not as tables.
PLOTTED = {"growth": plots.draw_growth, "emulator_growth": plots.draw_emulator_growth}
SECTIONS = {section.__name__: section for section in PUBLISHED + CHECKS}


def machine():
    cpu = Path("/proc/cpuinfo")
    lines = cpu.read_text().splitlines() if cpu.exists() else []
    model = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    libraries = (
        "networkx numba numpy scipy igraph networkit routingkit-cch pyroutingkit osmnx aequilibrae"
        " pandarm"
    )
    listed = ", ".join(f"{name} {version(name)}" for name in libraries.split())
    return f"{os.cpu_count()} cores of {model}; Python {platform.python_version()}; {listed}.\n"


def run(section):
    began, rows = time.perf_counter(), []
    print(f"\n{section.__name__}", flush=True)
    for row in section():
        print(*([] if rows else [" | ".join(row)]), " | ".join(row.values()), sep="\n", flush=True)
        rows.append(row)
    print(f"({time.perf_counter() - began:.0f} s)")
    return rows


def publish(name, rows, folder):
    with open(folder / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    if name in PLOTTED:
        PLOTTED[name](rows, folder / f"{name}.png")
    (folder / "machine.txt").write_text(machine(), "utf-8")


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections",
        nargs="*",
        help=f"some of {', '.join(SECTIONS)}; default: those that the manual shows",
    )
    parser.add_argument("--checks", action="store_true", help="run the checks, which only print")
    parser.add_argument("--data", help=f"the folder of real graphs; default: ${datasets.VARIABLE}")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "doc" / "results")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    if options.data:
        os.environ[datasets.VARIABLE] = options.data
    options.out.mkdir(parents=True, exist_ok=True)
    began = time.perf_counter()
    warm_up()
    sections = [SECTIONS[name] for name in options.sections]
    if options.checks:
        sections += CHECKS
    for section in sections or PUBLISHED:
        try:
            rows = run(section)
        except FileNotFoundError as error:
            print(f"skipped: {error}")
            continue
        if section in PUBLISHED:
            publish(section.__name__, rows, options.out)
    if all((options.out / f"{table}.csv").exists() for _, table, *_ in plots.HEADLINES):
        plots.draw_headlines(options.out)
    print(f"\n{(time.perf_counter() - began) / 60:.1f} minutes in all")


if __name__ == "__main__":
    main()
