import gc
import importlib

import pytest

from benchmarks import datasets
from nx_planar_emulator._engines.costs import Rate
from nx_planar_emulator._runtime.kernels import Kernel

# With these thresholds a graph of a hundred nodes takes the paths that a million do by default.
SCALED_DOWN = {
    "_api.apsp": {"SMALL_BEFORE_LOADING": 0, "SMALL_AFTER_LOADING": 0},
    "_engines.costs": {
        "DIJKSTRA": Rate(400, 60),
        "DISSECTION": Rate(8, 0),
        "CALL_COST": 0,
        "TERMINAL_COST": 0,
    },
    "_queries.matrix.choice": {"BFS": Rate(400, 60), "FEW_VERTICES": 40},
    "_engines.elimination.ordering": {"CALL_DARTS": 500},
    "_engines.elimination.fronts": {"CALL_WORK": 20_000},
    "_engines.elimination.nearest": {"CALL_ENTRIES": 60},
    "_engines.elimination.pairs": {"ASCENT_ENTRIES": 6, "FEWEST_ENTRIES": 0, "CALL_ASCENTS": 7},
    "_queries.oracle.kinds": {"TASK_ARCS": 5000, "TASK_SOURCES": 2, "TASK_PATHS": 5},
    "_engines.elimination.bisection": {"CLUSTERS": 2},
    "_engines.elimination.dissection": {"LEAF_VERTICES": 25},
    "_engines.elimination.hierarchy": {"CALL_WORK": 20_000},
    "_engines.elimination.steps": {"CALL_ARCS": 100},
    "_engines.elimination.tree": {"MOST_PIVOTS": 5},
    "_engines.separators.labels": {"LEAF_TERMINALS": 3, "LEAF_WORK": 0, "OWN_HUBS_AT_ONCE": 9},
    "_engines.separators.cuts": {
        "FEW_VERTICES": 1,
        "SLIT_COST": 1,
        "TABLE_PER_DART": 1,
        "SMALL_TABLE": 0,
    },
    "_engines.separators.tables": {"SLAB_SIZE": 150},
    "_queries.matrix.kinds": {
        "BLOCK_SIZE": 400,
        "TABLE_COLUMNS": 40,
    },
    "_queries.matrix.blocks": {"BATCH_TERMINALS": 8, "TILE_SIDE": 7},
    "_queries.matrix.totals": {"TASK_VERTICES": 0},
    "_queries.matrix.extremes": {"MOST_SEARCHES": 4},
    "_engines.elimination.counts": {"CALL_TRIANGLES": 2000},
    "_queries.betweenness": {"CALL_SIZE": 3000, "TASK_SWEEPS": 2},
    "_graph.brandes": {"CALL_SIZE": 500},
    "_graph.search": {"BALL_BATCH": 50, "CALL_DARTS": 3000},
    "_graph.vicinities": {"CALL_VERTICES": 60, "PROBES": 3},
    "_runtime.agenda": {"LIGHT_SIZE": 100},
    "_results.sparse": {"TASK_ENTRIES": 20},
    "_results.filling": {"TILE_SIZE": 500},
    "_inputs.weights": {"NODES_AT_ONCE": 9},
    "_emulators.contracted.pipeline": {"DIJKSTRA": Rate(400, 60)},
    "_emulators.routed.hubs": {"SAMPLE_SIZE": 24},
    "_emulators.reducer.polishing": {"TASK_ARCS": 2000},
}


@pytest.fixture
def scaled_down(monkeypatch):
    for module, values in SCALED_DOWN.items():
        for name, value in values.items():
            monkeypatch.setattr(
                importlib.import_module(f"nx_planar_emulator.{module}"), name, value
            )


@pytest.fixture(scope="session")
def real_graph():
    def load(name):
        try:
            return datasets.load(name)
        except FileNotFoundError as error:
            pytest.skip(f"the real graphs are absent: {error}")

    return load


@pytest.fixture(autouse=True, scope="session")
def _kernels_have_one_signature_and_return_no_array():
    yield
    for kernel in gc.get_objects():
        if type(kernel) is Kernel and "dispatcher" in vars(kernel):
            signatures = kernel.dispatcher.nopython_signatures
            assert len(signatures) <= 1, kernel.__qualname__
            assert all("array" not in str(s.return_type) for s in signatures), kernel.__qualname__
