"""What a second thread gains, and a cost raster beside SciPy and scikit-image."""

import random
import time
from concurrent.futures import Future
from unittest import mock

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph
from skimage.graph import MCP_Geometric

import nx_planar_emulator as nxp
from nx_planar_emulator._runtime.workers import Workers

from . import datasets, shapes
from .measure import figure, gain, once, settled, typical

RASTER_SIDE = 700
SAMPLE = 4


def smooth_costs(side):
    """Return a raster of costs from 1 to 10, with hills that are some cells wide."""
    noise = ndimage.gaussian_filter(np.random.default_rng(0).random((side, side)), 4)
    return 1 + 9 * (noise - noise.min()) / np.ptp(noise)


def raster_graph(costs):
    """Join each cell to its eight neighbours, at the mean of their costs times their distance."""
    cell = np.arange(costs.size, dtype=np.int32).reshape(costs.shape)
    steps = [
        (cell[:, :-1], cell[:, 1:], 1),
        (cell[:-1], cell[1:], 1),
        (cell[:-1, :-1], cell[1:, 1:], 2**0.5),
        (cell[:-1, 1:], cell[1:, :-1], 2**0.5),
    ]
    tails = np.concatenate([tail.ravel() for tail, _, _ in steps])
    heads = np.concatenate([head.ravel() for _, head, _ in steps])
    distances = np.concatenate([np.full(tail.size, distance) for tail, _, distance in steps])
    lengths = (costs.flat[tails] + costs.flat[heads]) / 2 * distances
    one_way = sparse.csr_array((lengths, (tails, heads)), (costs.size, costs.size))
    return one_way + one_way.T


def raster():
    costs = smooth_costs(RASTER_SIDE)
    G = raster_graph(costs)
    terminals = random.Random(0).sample(range(costs.size), 1000)
    cells = np.column_stack(np.unravel_index(terminals, costs.shape))

    def by_scikit_image():
        search = MCP_Geometric(costs)
        return [search.find_costs([cell])[0].flat[terminals] for cell in cells[:SAMPLE]]

    theirs = {
        "SciPy": once(lambda: csgraph.dijkstra(G, indices=terminals[:SAMPLE])[:, terminals]),
        "scikit-image": once(by_scikit_image),
    }
    calls = {
        "matrix": lambda: nxp.terminal_distance_matrix(G, terminals, weight="weight"),
        "emulator": lambda: nxp.planar_distance_emulator(G, terminals, weight="weight"),
        "oracle, then every cell's nearest terminal": lambda: nxp.DistanceOracle(
            G, weight="weight"
        ).nearest(None, terminals),
    }
    for name, call in calls.items():
        run = typical(call)
        row = {"call": name, "seconds": figure(run.seconds), "MB": figure(round(run.megabytes))}
        for peer, searched in theirs.items():
            if name == "matrix":
                np.testing.assert_allclose(run.result[:SAMPLE], searched.result, 1e-9)
            all_searches = searched.seconds * len(terminals) / SAMPLE
            row[peer] = "" if name.startswith("oracle") else gain(all_searches, run.seconds)
        yield row


def share_outside_tasks(function, *args, **options):
    """Run a call for two threads on one, and return the share of its time that is in no task."""
    seconds_in_tasks = 0

    def run_at_once(workers, task):
        nonlocal seconds_in_tasks
        future = Future()
        began = time.perf_counter()
        future.set_result(task())
        seconds_in_tasks += time.perf_counter() - began
        return future

    with mock.patch.object(Workers, "_submit", run_at_once):
        run = once(function, *args, n_jobs=2, **options)
    return 1 - seconds_in_tasks / run.seconds


def _graphs():
    for name in "luxembourg", "ny_length", "koala_length", "terrain":
        G = settled(datasets.load(name))
        yield datasets.TITLES[name], G, shapes.scattered(G, 1000, random.Random(0))
    G = raster_graph(smooth_costs(RASTER_SIDE))
    yield "Cost raster", G, random.Random(0).sample(range(G.shape[0]), 1000)


def second_thread():
    calls = {"emulator": nxp.planar_distance_emulator, "matrix": nxp.terminal_distance_matrix}
    for title, G, terminals in _graphs():
        row = {"graph": title}
        for name, call in calls.items():
            one, two = (typical(call, G, terminals, weight="weight", n_jobs=n) for n in (1, 2))
            serial = share_outside_tasks(call, G, terminals, weight="weight")
            row[f"{name}, s"] = figure(two.seconds)
            row[f"{name}, one thread"] = gain(one.seconds, two.seconds)
            row[f"{name}, serial share"] = f"{serial:.0%}"
        yield row
