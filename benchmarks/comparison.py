"""Us beside every peer, on every graph, and where our own time goes."""

import random

import numpy as np

import nx_planar_emulator as nxp
from nx_planar_emulator._convert.entries import EntryFormat
from nx_planar_emulator._convert.filling import fill_matrix
from nx_planar_emulator._convert.reading import IndexedGraph
from nx_planar_emulator._distances.choice import make_oracle
from nx_planar_emulator._graph.search import search_order
from nx_planar_emulator._runtime.workers import Workers

from . import datasets, shapes
from .measure import figure, once, settled, target, typical
from .peers import PEERS

TERMINAL_COUNTS = (2, 100, 1000, 10_000, 30_000)


def _compare(name, G, counts):
    """A peer's time is scaled from a sample of sources, marked ~, unless k is 2."""
    terminals = shapes.scattered(G, max(counts), random.Random(0))
    some = terminals[:1000]
    expected = nxp.terminal_distance_matrix(G, some)
    pair, per_source = {}, {}
    for peer, prepare in PEERS.items():
        table, sample = prepare(G), 2 if peer == "NetworkX" or len(G) > 2e6 else 8
        run = typical(table, some[:sample], some)
        np.testing.assert_array_equal(run.result, expected[:sample], err_msg=peer)
        per_source[peer] = run.seconds / sample
        if 2 in counts:
            pair[peer] = typical(table, some[:2], some[:2]).seconds
    for k in (k for k in counts if k <= len(G)):
        options = {"dtype": "uint16", "unreachable": 65535} if k > 10_000 else {}
        runs = {}
        for threads in (1, 2):
            run = typical(nxp.terminal_distance_matrix, G, terminals[:k], n_jobs=threads, **options)
            shared = min(k, len(some))
            found = run.result[:shared, :shared]
            assert np.array_equal(
                np.minimum(found, 65535), np.minimum(expected[:shared, :shared], 65535)
            )
            runs[threads], run, found = run._replace(result=None), None, None
        theirs = pair if k == 2 else {peer: k * time for peer, time in per_source.items()}
        yield {
            "graph": name,
            "n": figure(len(G)),
            "k": figure(k),
            "1 thread": figure(runs[1].seconds),
            "2 threads": figure(runs[2].seconds),
            "MB": figure(round(max(runs[1].megabytes, runs[2].megabytes))),
            **{peer: "~" * (k > 2) + figure(time) for peer, time in theirs.items()},
            "gain": figure(min(theirs.values()) / runs[2].seconds),
        }


def real_graphs():
    for name in datasets.FILES:
        yield from _compare(name, settled(datasets.load(name)), TERMINAL_COUNTS)


def generated_graphs():
    for shape, sizes in [
        (shapes.grid, (10**4, 4 * 10**4, 10**5, 4 * 10**5, 10**6, 4 * 10**6)),
        (shapes.delaunay, (10**4, 10**5, 10**6)),
    ]:
        for n in sizes:
            yield from _compare(shape.__name__, settled(shape(n, random.Random(0))), [1000])


def growth():
    for shape in (shapes.grid, shapes.holed_grid, shapes.delaunay):
        times = []
        for n in (10**5, 10**6):
            G = settled(shape(n, random.Random(0)))
            terminals = shapes.scattered(G, 1000, random.Random(0))
            times.append(typical(nxp.terminal_distance_matrix, G, terminals).seconds)
        what = "time at n = 10^6 over 10^5, k = 1,000"
        yield target(what, shape.__name__, times[1] / times[0], "<=", 15, "x")


def phases():
    """On one thread, in units of one compiled search of the whole graph."""
    for name in ("koala", "rooms", "roads_ny", "berlin"):
        G = settled(datasets.load(name))
        for k in (1000, 10_000):
            read = once(IndexedGraph, G)
            topology = read.result.topology
            terminals = np.unique(read.result.vertices(G, shapes.scattered(G, k, random.Random(0))))
            searches = [
                once(search_order, topology.graph, int(t)).seconds for t in terminals[:: k // 9]
            ]
            search, places = float(np.median(searches)), np.arange(k, dtype=np.int32)
            embed = once(getattr, topology, "plane")
            label = once(make_oracle, topology, terminals, k, "separators", Workers())
            out, entries = np.empty((k, k)), EntryFormat(float, None)
            fill = once(fill_matrix, out, label.result, places, places, entries, Workers())
            runs = {"read": read, "embed": embed, "separators": label, "min-plus and store": fill}
            yield {
                "graph": name,
                "k": figure(k),
                "one search, ms": figure(1000 * search),
                **{phase: f"{run.seconds / search:.0f}" for phase, run in runs.items()},
                "total": f"{sum(run.seconds for run in runs.values()) / search:.0f}",
            }
