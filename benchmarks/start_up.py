"""What a new process waits for: compiling the first time, and loading after that."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from .measure import figure

GRID = "G = nx.grid_2d_graph(100, 100); T = list(G)[::11]"
LENGTHS = "nx.set_edge_attributes(G, {e: 1 + i % 7 for i, e in enumerate(G.edges)}, 'w')"
BACKEND = "backend='planar_emulator'"
CALLS = {
    "a matrix, with lengths": f"{LENGTHS}; nxp.terminal_distance_matrix(G, T, weight='w')",
    "a matrix of hop counts": "nxp.terminal_distance_matrix(G, T)",
    "an emulator, with lengths": f"{LENGTHS}; nxp.planar_distance_emulator(G, T, weight='w')",
    "an emulator of hop counts": "nxp.planar_distance_emulator(G, T)",
    "an oracle and a route": f"{LENGTHS}; nxp.DistanceOracle(G, weight='w').path(T[0], T[-1])",
    "betweenness": f"{LENGTHS}; nx.betweenness_centrality(G, weight='w', {BACKEND})",
}


def _process(code, **settings):
    """Time a new process, from before its imports. It keeps bytecode, as an installed one has."""
    settings["PYTHONDONTWRITEBYTECODE"] = ""
    timed = f"import time\nbegan = time.perf_counter()\n{code}\nprint(time.perf_counter() - began)"
    output = subprocess.check_output([sys.executable, "-c", timed], env=os.environ | settings)
    return float(output.split()[-1])


def start_up():
    imports = "import networkx as nx, nx_planar_emulator as nxp"
    scripts = {name: f"{imports}; {GRID}; {call}" for name, call in CALLS.items()}
    readme = (Path(__file__).parents[1] / "README.md").read_text("utf-8")
    scripts["the README's example"] = "\n".join(re.findall(r"^(?:>>>|\.\.\.) (.*)", readme, re.M))
    scripts["python -m nx_planar_emulator"] = "from nx_planar_emulator.__main__ import main; main()"
    for name, script in scripts.items():
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (_process(script, NUMBA_CACHE_DIR=cache) for _ in range(4))
        yield {"script": name, "first run, s": figure(first), "later, s": figure(sorted(later)[1])}


_ORACLE = """
import sys, time, timeit, networkx as nx, nx_planar_emulator as nxp
from nx_planar_emulator._runtime import overrides
overrides.enabled = sys.argv[1] == "on"
G = nx.grid_2d_graph(60, 60)
T = list(G)[::11]
{lengths}
def build_and_ask():
    G.__networkx_cache__.clear()
    oracle = nxp.DistanceOracle(G, weight="w", n_jobs=1)
    oracle.distance(T[0], T[-1]), oracle.path(T[0], T[-1]), oracle.matrix(T)
    return oracle
def seconds(call, number, repeat):
    return min(timeit.repeat(call, timer=time.process_time, number=number, repeat=repeat)) / number
print(seconds(build_and_ask, 1, 1), seconds(build_and_ask, 1, 5))
oracle = build_and_ask()
print(seconds(lambda: oracle.distance(T[0], T[-1]), 2000, 5))
"""


def numba_overrides():
    """Processor time with the overrides of Numba and without, starting from an empty cache."""
    script = _ORACLE.format(lengths=LENGTHS)
    for switch in "on", "off":
        with tempfile.TemporaryDirectory() as cache:
            settings = os.environ | {"NUMBA_CACHE_DIR": cache}
            output = subprocess.check_output([sys.executable, "-c", script, switch], env=settings)
        first, later, distance = map(float, output.split())
        yield {
            "overrides": switch,
            "first oracle, s": figure(first),
            "later oracle, ms": figure(later * 1e3),
            "one distance, us": figure(distance * 1e6),
        }


def short_scripts():
    """What the backend's priority adds to a script that makes one call on a small grid."""
    for side, call in [
        (35, "nx.diameter(G, usebounds=True)"),
        (35, "dict(nx.all_pairs_shortest_path_length(G, 2))"),
        (35, "nx.closeness_centrality(G)"),
        (100, "nx.is_planar(G)"),
        (100, "[nx.shortest_path(G, (0, 0), (y, 99)) for y in range(3)]"),
    ]:
        script = f"import networkx as nx; G = nx.grid_2d_graph({side}, {side}); {call}"
        alone, ours = (
            sorted(_process(script, NETWORKX_BACKEND_PRIORITY=name) for _ in range(3))[1]
            for name in ("networkx", "planar_emulator")
        )
        yield {"call": call, "NetworkX, s": figure(alone), "more, s": f"{ours - alone:+.2f}"}
