"""``python -m nx_planar_emulator``."""

import ast
from pathlib import Path

import nx_planar_emulator as nxp
from nx_planar_emulator._backend.warm_up import WARM_UP_CALLS
from nx_planar_emulator._runtime.disk_cache import digest

from ..support import run_python, start_python

MAIN = "import runpy; runpy.run_module('nx_planar_emulator', run_name='__main__')"
CALLS = """
    import logging, random, sys, networkx as nx, nx_planar_emulator as nxp
    from benchmarks import shapes
    logging.basicConfig(level=logging.INFO, stream=sys.stdout)
    rng, ours = random.Random(0), {"backend": "planar_emulator"}
    tree = nx.MultiGraph(shapes.tree(300, rng))
    for G in shapes.grid(5000, rng), shapes.terrain(2500, rng), tree:
        T = shapes.scattered(shapes.with_lengths(G, rng), 200, rng)
        for weight in None, "weight":
            nxp.terminal_apsp(G, T, weight=weight)
            nxp.terminal_distance_matrix(G, T[:2], targets=T, weight=weight, dtype="float32")
            H = nxp.planar_distance_emulator(G, T, weight=weight)
            nxp.verify_emulator(G, H, weight=weight), nxp.emulator_apsp(H, T)
            nx.closeness_centrality(G, distance=weight, **ours)
            nx.harmonic_centrality(G, sources=T, distance=weight, **ours)
            nx.diameter(G, weight=weight, **ours)
            for k in 2, 300:
                nx.edge_betweenness_centrality(G, k, weight=weight, **ours)
        nx.check_planarity(nx.path_graph(9), **ours)
        next(nx.all_pairs_shortest_path_length(G, **ours))
        oracle = nxp.DistanceOracle(G, weight="weight", carry=["weight"])
        oracle.distance(*T[:2]), oracle.edge_paths(T, T[::-1]), oracle.within(None, None, 9)
        oracle.matrix(T, sum_of="weight"), oracle.nearest(None, T), oracle.nearest(T, T, count=99)
        oracle.reweighted(dict.fromkeys(oracle.edges[::3], 0)).flows(T, T, [1] * len(T))
        oracle.flows(T[:1], T[:1], [[1]]), oracle.matrix(T[:1], oracle.nodes)
        oracle.accessibility(None, None, cutoff=9), oracle.accessibility(None, T[:1], decay=abs)
        oracle.accessibility(T, None, decay="exponential", beta=1, reverse=True)
        nxp.distance_preserver(G, T), nxp.distance_preserver(G, T, weight="weight")
        nxp.planar_distance_emulator(G, T, weight="weight", carry=["weight"], edge_paths=True)
        nxp.betweenness(G, weight="weight", cutoff=9), nxp.edge_betweenness(G, sources=T[:9])
    for ids in [5, 6, 7], [2**60, 1, -5], ["a", "b", "c"]:
        roads = nxp.TableGraph({"source": ids[:2], "target": ids[1:], "km": [0.5, 0]})
        nxp.DistanceOracle(roads, weight="km").flows(ids[:1], ids[2:], [1])
        nxp.distance_preserver(roads, ids, weight="km")
    nxp.terminal_apsp(shapes.grid(400, rng), method="emulator")
    nxp.unit_monge_emulator([[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    print("done")
"""


def entry_kernels():
    """Yield each kernel that plain Python calls, by the name that the cache digests."""
    package = Path(nxp.__file__).parent
    kernels = []
    used_by_python = set()  # pairs of a file and a name; a public name counts for every file
    for file in package.rglob("*.py"):
        for node in ast.parse(file.read_text("utf-8")).body:
            decorators = [ast.unparse(each) for each in getattr(node, "decorator_list", ())]
            if decorators and decorators[0].endswith("kernel"):
                kernels.append((file, node.name, decorators[0]))
            else:
                names = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
                used_by_python |= {(file if name[0] == "_" else None, name) for name in names}
    for file, name, decorator in kernels:
        if {(file, name), (None, name)} & used_by_python:
            module = ".".join(file.relative_to(package).with_suffix("").parts)
            suffixes = ["_uint16", "_int32"] if decorator == "typed_kernel" else [""]
            yield from (f"{module}.{name}{suffix}" for suffix in suffixes)


def test_after_filling_an_empty_cache_nothing_compiles(tmp_path):
    report = run_python(MAIN, NUMBA_CACHE_DIR=tmp_path)
    for fact in nxp.__version__, f"cache: {tmp_path}", "NetworkX finds the backend":
        assert fact in report
    entries = {digest(name): name for name in entry_kernels()}
    cached = {file.name.split("-")[1] for file in tmp_path.rglob("*.nbc")}
    assert len(entries) > 60
    assert {entries.get(kernel, kernel) for kernel in cached} == set(entries.values())
    log = run_python(CALLS, NUMBA_CACHE_DIR=tmp_path)
    assert "Compiling" not in log
    assert log.endswith("done")


def test_warm_up_calls_use_the_types_of_all_other_calls():
    """The session ends with a check that no kernel has had two signatures."""
    assert [call() for call in WARM_UP_CALLS] == [None] * len(WARM_UP_CALLS)


def test_with_the_compiler_turned_off():
    process = start_python(MAIN, NUMBA_DISABLE_JIT=1)
    assert process.communicate(timeout=120)[1].startswith("NUMBA_DISABLE_JIT is set")
    assert process.returncode == 1
