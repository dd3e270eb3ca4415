"""The kernel that reads NetworkX's dicts gives the plain reader's table, and is safe."""

import gc
import math
import random
import signal
import sys
import tracemalloc
from collections import OrderedDict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._inputs.networkx_graphs.dict_reader import dict_reader_for
from nx_planar_emulator._inputs.networkx_graphs.plain_reader import read_plainly

from ..support import output_of, run_python, searched_matrix, start_python

pytestmark = pytest.mark.usefixtures("scaled_down")
each_kind = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])

# Each makes a new object every time, so that equal nodes are not the same object.
NODES = {
    "small ints": lambda i, rng: i - 5,
    "large ints": lambda i, rng: (i - 30) << 55,
    "NumPy ints": lambda i, rng: rng.choice([int, np.int64, np.int32, np.uint64])(i + 1000),
    "floats": lambda i, rng: rng.choice([float, np.float64, np.float32])(i / 4),
    "strings": lambda i, rng: rng.choice([str, np.str_])(f"caf\N{EURO SIGN}{i}"),
    "pairs": lambda i, rng: (i % 7 - 3, rng.choice([int, np.int64])(i // 7 - 3)),
    "wide pairs": lambda i, rng: (i % 2, (i // 2) << 32),
    "other tuples": lambda i, rng: (f"floor{i % 3}", i // 3 + 0.5, i)[i % 2 :],
    "mixed": lambda i, rng: [i // 5, (i // 5,), str(i // 5), (0, i // 5), i + 0.5][i % 5],
}
VALUES = [
    [int],
    [float],
    [int, bool, lambda x: math.inf],
    [np.int64, np.uint8, np.int16],
    [np.float32, np.float64, np.float16, int],
    [lambda x: -x, lambda x: 2**62 + x, lambda x: x / 7],
]


def random_graph(kind, node, values, rng):
    G = kind()
    G.add_nodes_from(node(i, rng) for i in rng.sample(range(60), 60))
    pairs = [(rng.randrange(55), rng.randrange(55)) for _ in range(150)]
    pairs += [(0, i) for i in range(55)] * 3  # this node does not fit in the first batch
    for u, v in pairs:
        names = [name for name in ("km", "toll") if rng.random() < 0.9] + ["name", "lanes"]
        data = {"".join(name): rng.choice(values)(rng.randrange(99)) for name in names}
        G.add_edge(node(u, rng), node(v, rng), **dict(rng.sample(list(data.items()), len(data))))
    G.remove_edges_from(rng.sample(list(G.edges), 20))  # this leaves holes in the dicts
    G.remove_node(node(7, rng))
    return G


def by_kernel(G, names):
    reader = dict_reader_for(G._adj, list(G))
    return reader and reader.table(names, by_key=G.is_multigraph(), needs_keys=True)


@pytest.mark.bounds
@each_kind
@pytest.mark.parametrize("node", NODES)
def test_kernel_gives_the_table_of_the_plain_reader(kind, node):
    for seed, values in enumerate(VALUES):
        rng = random.Random(seed)
        G = random_graph(kind, NODES[node], values, rng)
        index = {node: vertex for vertex, node in enumerate(G)}
        for names in [], ["km"], ["toll", "km", "absent"]:
            found = by_kernel(G, names)
            expected = read_plainly(G, index, names, G.is_multigraph())
            np.testing.assert_equal(found._asdict(), expected._asdict())
        some = [NODES[node](i, rng) for i in (3, 50, 3, 9)]
        vertices = dict_reader_for(G._adj, list(G)).vertices(some)
        assert vertices.tolist() == [index[each] for each in some]


class Name(str):
    pass


class Metres(float):
    pass


def with_attributes(data):
    G = nx.DiGraph([(0, 1, {"km": 2}), (1, 2)])
    G._adj[1][2] = data
    return G


@pytest.mark.parametrize(
    "G",
    [
        nx.DiGraph([(0, 1, {"km": 2}), (1.0, 2, {"km": 3})]),
        nx.DiGraph([(0, ((1,),), {"km": 2}), (((1,),), 2, {"km": 3})]),
        nx.DiGraph([(0, 2**70, {"km": 2}), (2**70, 2, {"km": 3})]),
        nx.DiGraph([(0, Name("a"), {"km": 2}), (Name("a"), 2, {"km": 3})]),
        *(with_attributes({"km": x}) for x in (Decimal(3), Fraction(3), Metres(3))),
        with_attributes({Name("km"): 3}),
        with_attributes({5: 0, "km": 3}),
        with_attributes(OrderedDict(km=3)),
    ],
)
def test_what_the_kernel_does_not_know_is_read_plainly(G):
    G.add_edge(2, 1.0, km=1)
    assert not by_kernel(G, ["km"])
    assert nxp.terminal_distance_matrix(G, [0], targets=[2], weight="km").tolist() == [[5]]


@pytest.mark.parametrize("value", [math.nan, np.float32("nan"), "3", None, 10**400, 1j])
def test_bad_value_is_left_to_the_plain_reader_which_names_it(value):
    with pytest.raises(ValueError, match=r"Edge \(1, 2\) has km"):
        nxp.terminal_distance_matrix(with_attributes({"km": value}), weight="km")


def test_kernel_runs_no_method_of_the_user():
    calls = []

    class Spy:
        """It has the hash of the weight's name, so that a look-up would compare the two."""

        def __hash__(self):
            calls.append("hash")
            return hash("km")

        def __eq__(self, other):
            calls.append("eq")
            return self is other

        def __float__(self):
            calls.append("float")
            return 1.0

    graphs = [nx.Graph([(0, Spy())]), nx.Graph([(0, (1, Spy()))])]
    graphs += [with_attributes({Spy(): 1, "km": 3}), with_attributes({"km": Spy()})]
    calls.clear()
    assert not any(by_kernel(G, ["km"]) for G in graphs)
    assert calls == []


@pytest.mark.parametrize("last_value", [2.5, Decimal(1)], ids=["read", "given up"])
def test_no_reference_or_memory_leaks(last_value):
    node, key, value = (np.int64(7), "x" * 30), "key" * 9, np.int32(1000)
    G = nx.MultiDiGraph()
    G.add_edges_from(((i, "y"), node, key, {"km": value}) for i in range(200))
    G.add_edge((199, "y"), (0, "y"), km=last_value)
    watched = [node, *node, key, value, G._adj, G._adj[0, "y"], G._adj[0, "y"][node][key]]
    by_kernel(G, ["km"])
    counts = list(map(sys.getrefcount, watched))
    tracemalloc.start()
    try:
        for _ in range(50):
            by_kernel(G, ["km"])
        # The interpreter's cache of attributes keeps up to 4,096 of the names that were looked up.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert list(map(sys.getrefcount, watched)) == counts
    assert held < 100_000  # one leaked int for each value would take 280,000 bytes


def test_graph_that_changes_meanwhile_does_not_crash():
    """In debug mode, Python overwrites freed objects, so that a stale address would show."""
    code = """
        import random, sys, threading, networkx as nx, nx_planar_emulator as nxp
        from nx_planar_emulator._inputs.networkx_graphs import dict_reader
        dict_reader.FEWEST_NODES, dict_reader.BATCH_NODES = 0, 4
        refusals = RuntimeError, LookupError, ValueError, nx.NetworkXException

        def attempt(G, sources):
            try:
                return nxp.terminal_distance_matrix(G, sources, weight="km", n_jobs=1)[0, 1]
            except refusals:
                return None

        def churn(G):
            rng = random.Random(0)
            while not done.is_set():
                node = (rng.randrange(2, 80), "cell")
                G.remove_node(node)
                for _ in range(3):
                    G.add_edge(node, (rng.randrange(2, 80), "cell"), km=rng.random())

        for kind in nx.Graph, nx.MultiDiGraph:
            G = nx.empty_graph([(i, "cell") for i in range(80)], kind)
            ends = list(G)[:2]
            G.add_edge(*ends, km=2.5)
            answers = {attempt(G, ends)}
            done = threading.Event()
            thread = threading.Thread(target=churn, args=[G])
            sys.setswitchinterval(1e-5)
            thread.start()
            try:
                answers |= {attempt(G, ends) for _ in range(400)}
            finally:
                done.set()
                thread.join()
            print(answers - {None} == {2.5})

        class Vandal:
            is_armed = False
            def __hash__(self):
                return hash("km")
            def __eq__(self, other):
                if self.is_armed:
                    G.clear()
                return self is other

        for place in "node", "attribute":
            G = nx.path_graph(50)
            nx.set_edge_attributes(G, 1.5, "km")
            Vandal.is_armed = False
            if place == "node":
                G.add_edge(Vandal(), Vandal(), km=1)
            else:
                G[30][31].clear()
                G[30][31].update({Vandal(): 0, "km": 1})
            Vandal.is_armed = True
            print(attempt(G, [0, 1]) in (None, 1.5))
    """
    assert run_python(code, PYTHONMALLOC="debug").split() == ["True"] * 4


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_the_reading_between_batches():
    code = """
        import signal, networkx as nx, nx_planar_emulator as nxp
        from nx_planar_emulator._inputs.networkx_graphs import dict_reader
        signal.signal(signal.SIGINT, signal.default_int_handler)
        G = nx.path_graph(40_000)
        reader = dict_reader.dict_reader_for(G._adj, list(G))
        reader.table([], by_key=False, needs_keys=False)
        try:
            print("reading", flush=True)
            while True:
                reader.table([], by_key=False, needs_keys=False)
        except KeyboardInterrupt:
            print(len(reader.table([], by_key=False, needs_keys=False).tail))
    """
    child = start_python(code)
    assert child.stdout.readline() == "reading\n"
    child.send_signal(signal.SIGINT)
    assert output_of(child) == "79998"


@each_kind
@pytest.mark.parametrize("weight", [None, "weight"])
def test_failed_edits_leave_no_stale_topology(kind, weight):
    G = nx.path_graph(6, kind)
    nxp.terminal_distance_matrix(G, weight=weight)
    with pytest.raises(TypeError):
        G.remove_edges_from([(2, 3), None])
    with pytest.raises(TypeError):
        G.add_edges_from([(0, 5), None])
    expected = searched_matrix(G, list(G))
    np.testing.assert_array_equal(nxp.terminal_distance_matrix(G, weight=weight), expected)
    found = nx.floyd_warshall_numpy(G, backend="planar_emulator")
    np.testing.assert_array_equal(found, expected)
