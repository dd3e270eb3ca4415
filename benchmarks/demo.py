"""Build an emulator of a large generated graph, check it, and print sizes and times."""

import random
import time

import networkx as nx

import nx_planar_emulator as nxp

from . import shapes


def step(title, function, *args):
    print(f"{title:<58}", end="", flush=True)
    began = time.perf_counter()
    result = function(*args)
    print(f"{time.perf_counter() - began:6.2f} s")
    return result


def main():
    rng = random.Random(0)
    small = shapes.sphere(20_000, rng)
    step(
        "Loading the kernels (a first run compiles them)",
        nxp.planar_distance_emulator,
        small,
        list(small)[:500],
    )

    G = step("Generating a grid with holes", shapes.holed_grid, 500_000, rng)
    terminals = shapes.scattered(G, 1000, rng)
    distances = step("Distances among 1,000 terminals", nxp.terminal_apsp, G, terminals)
    H = step("Their emulator", nxp.planar_distance_emulator, G, terminals)

    def check(sources):
        for source in sources:
            in_graph = nx.single_source_shortest_path_length(G, source)
            in_emulator = nx.single_source_dijkstra_path_length(H, source)
            for target in terminals:
                if (
                    not in_graph.get(target)
                    == in_emulator.get(target)
                    == distances[source].get(target)
                ):
                    raise SystemExit(f"Wrong distance from {source} to {target}")

    step("Checking both with NetworkX, from just 5 of the terminals", check, terminals[:5])
    print(f"\ngraph:    {len(G):>9,} nodes {2 * G.number_of_edges():>11,} arcs")
    print(f"emulator: {len(H):>9,} nodes {H.number_of_edges():>11,} arcs, exact")


if __name__ == "__main__":
    main()
