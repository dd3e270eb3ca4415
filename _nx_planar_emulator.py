"""What NetworkX knows of the ``planar_emulator`` backend.

This runs in the middle of ``import networkx``, so it stands outside the package, which needs that.
"""

import re
import sys

_HOPS = "Undirected graphs whose weights are absent or 1."
_FUNCTIONS = {
    "all_pairs_dijkstra_path_length": _HOPS,
    "all_pairs_shortest_path_length": "Undirected graphs.",
    "average_shortest_path_length": _HOPS,
    "barycenter": f"{_HOPS} Not with ``attr`` or ``sp``.",
    "center": f"{_HOPS} Not with ``e``.",
    "check_planarity": "Undirected graphs. A counterexample comes from NetworkX.",
    "closeness_centrality": f"{_HOPS} Not with ``sp``.",
    "diameter": f"{_HOPS} Not with ``e``.",
    "eccentricity": f"{_HOPS} Not with ``sp``.",
    "floyd_warshall_numpy": _HOPS,
    "global_efficiency": "Undirected graphs.",
    "gutman_index": _HOPS,
    "harmonic_centrality": _HOPS,
    "harmonic_diameter": f"{_HOPS} Not with ``sp``.",
    "hyper_wiener_index": _HOPS,
    "is_planar": "Undirected graphs.",
    "periphery": f"{_HOPS} Not with ``e``.",
    "planar_emulator_planar_distance_emulator": "This package's own function.",
    "planar_emulator_terminal_apsp": "This package's own function.",
    "radius": f"{_HOPS} Not with ``e``.",
    "schultz_index": _HOPS,
    "shortest_path_length": f"{_HOPS} With a source or a target, only without ``weight``.",
    "wiener_index": _HOPS,
}


def get_info() -> dict[str, object]:
    """Describe the backend for the installed NetworkX."""
    release = getattr(sys.modules.get("networkx"), "__version__", "3.6")
    version = tuple(map(int, re.findall(r"\d+", release)[:2]))
    functions = dict(_FUNCTIONS)
    if version < (3, 6):
        del functions["hyper_wiener_index"]
    if version >= (3, 7):  # before, "centroid" names the function for trees alone
        functions["centroid"] = functions.pop("barycenter")
    return {
        "backend_name": "planar_emulator",
        "project": "nx-planar-emulator",
        "package": "nx_planar_emulator",
        "short_summary": "Fast exact hop distances, above all on large planar graphs.",
        "default_config": {"n_jobs": None},
        "functions": {name: {"additional_docs": text} for name, text in functions.items()},
    }
