"""Sizes and targets of the paper's construction."""

import math
import random

import nx_planar_emulator as nxp

from . import datasets, shapes
from .measure import figure, once, settled, target

CASES = [
    (10**4, 100),
    (10**4, 400),
    (4 * 10**4, 200),
    (4 * 10**4, 800),
    (160_000, 400),
    (160_000, 1600),
]


def _slices(G, k, **options):
    terminals = shapes.scattered(G, k, random.Random(0))
    run = once(nxp.planar_distance_emulator, G, terminals, method="slices", **options)
    nxp.verify_emulator(G, run.result, sample=3, seed=0)
    return run._replace(result=run.result.number_of_edges()), terminals


def slices_sizes():
    for shape in (shapes.grid, shapes.delaunay):
        for n, k in CASES + [(10**6, 2450)] * (shape is shapes.delaunay):
            G = settled(shape(n, random.Random(0)))
            run, terminals = _slices(G, k)
            yield {
                "graph": shape.__name__,
                "n": figure(n),
                "k": figure(k),
                "slices": figure(run.result),
                "over √(kn)": figure(run.result / math.sqrt(k * n)),
                "graph, 2m": figure(2 * G.number_of_edges()),
                "clique": figure(k * (k - 1)),
                "default": figure(nxp.planar_distance_emulator(G, terminals).number_of_edges()),
            }


def slices_widths():
    """Arcs over sqrt(kn), at multiples of sqrt(n / k) as the width."""
    n = 40_000
    for shape in (shapes.grid, shapes.delaunay):
        G = settled(shape(n, random.Random(0)))
        for k in (200, 800, 3200):
            sizes = {
                c: _slices(G, k, width=round(c * math.sqrt(n / k)))[0].result
                for c in (4, 8, 12, 16, 24)
            }
            ratios = {str(c): f"{size / math.sqrt(k * n):.0f}" for c, size in sizes.items()}
            yield {"graph": shape.__name__, "k": figure(k), **ratios}


def slices_targets():
    for name in ("roads_ny", "berlin"):
        run, _ = _slices(settled(datasets.load(name)), 1000)
        what = f"peak memory, k = 1,000 ({run.result:,} arcs in {run.seconds:.0f} s)"
        yield target(what, name, run.megabytes, "<=", 8000, " MB")
    small, large = (
        _slices(settled(shapes.grid(n, None)), math.isqrt(n))[0] for n in (10**5, 10**6)
    )
    yield target(
        "time at n = 10^6 over 10^5, k = √n", "grid", large.seconds / small.seconds, "<=", 20, "x"
    )
