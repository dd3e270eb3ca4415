"""What NetworkX knows of the ``planar_emulator`` backend.

NetworkX runs this module in the middle of its own import, before ``nx.Graph`` exists. The package
cannot be imported at that time, so this module stands outside it. It uses nothing of NetworkX but
the version number, so no change in NetworkX can make it break ``import networkx``.
"""

import re
import sys

_ANY = "Any graph whose weights are ints or floats, finite and not negative."
_UNDIRECTED = "Undirected graphs."
_PATH = f"{_ANY} With the setting ``cache_weights``, the path may be another of the same length."
_CARE = (
    "Lengths that are short decimals are compared exactly, so 0.1 + 0.2 ties with 0.3. NetworkX "
    "misses such ties, and there its values differ. Other float lengths tie within a relative "
    "1e-12. Lengths that would make false ties, as a huge one does, are declined. With a length "
    "of 0 the values are NetworkX's, which depend on the order of the edges; a small positive "
    "length is far faster. More than 1e308 shortest paths are counted rightly, but more slowly."
)
_BETWEEN = f"{_ANY} {_CARE}"
#: For each served function, the note that NetworkX adds to its documentation.
_FUNCTIONS = {
    "all_pairs_dijkstra_path_length": _ANY,
    "all_pairs_shortest_path_length": "Any graph.",
    "average_shortest_path_length": _ANY,
    "barycenter": f"{_ANY} Not with ``attr`` or ``sp``.",
    "betweenness_centrality": _BETWEEN,
    "betweenness_centrality_subset": _BETWEEN,
    "bidirectional_dijkstra": _PATH,
    "center": f"{_ANY} Not with ``e``, nor with both ``usebounds`` and fractional weights.",
    "check_planarity": "Any graph. A counterexample comes from NetworkX.",
    "closeness_centrality": f"{_ANY} Not with ``sp``.",
    "diameter": f"{_ANY} Not with ``e``.",
    "dijkstra_path": _PATH,
    "dijkstra_path_length": _ANY,
    "eccentricity": f"{_ANY} Not with ``sp``.",
    "edge_betweenness_centrality": _BETWEEN,
    "edge_betweenness_centrality_subset": _BETWEEN,
    "floyd_warshall_numpy": _ANY,
    "global_efficiency": _UNDIRECTED,
    "gutman_index": _ANY,
    "harmonic_centrality": _ANY,
    "harmonic_diameter": f"{_ANY} Not with ``sp``.",
    "hyper_wiener_index": _ANY,
    "is_planar": "Any graph.",
    "multi_source_dijkstra": _ANY,
    "multi_source_dijkstra_path": _ANY,
    "multi_source_dijkstra_path_length": _ANY,
    "periphery": f"{_ANY} Not with ``e``, nor with both ``usebounds`` and fractional weights.",
    "planar_emulator_distance_preserver": "This package's own function.",
    "planar_emulator_planar_distance_emulator": "This package's own function.",
    "planar_emulator_terminal_apsp": "This package's own function.",
    "radius": f"{_ANY} Not with ``e``.",
    "schultz_index": _ANY,
    "shortest_path": _PATH,
    "shortest_path_length": _ANY,
    "single_source_dijkstra": _ANY,
    "single_source_dijkstra_path": _ANY,
    "single_source_dijkstra_path_length": _ANY,
    "traveling_salesman_problem": f"{_ANY} The solver and the tour are NetworkX's own.",
    "voronoi_cells": _ANY,
    "wiener_index": _ANY,
}


def get_info() -> dict[str, object]:
    """Describe the backend for the installed NetworkX."""
    release = getattr(sys.modules.get("networkx"), "__version__", "3.6")
    version = tuple(map(int, re.findall(r"\d+", release)[:2]))
    functions = dict(_FUNCTIONS)
    if version >= (3, 7):  # before, "centroid" names the function for trees alone
        functions["centroid"] = functions.pop("barycenter")
    return {
        "backend_name": "planar_emulator",
        "project": "nx-planar-emulator",
        "package": "nx_planar_emulator",
        "short_summary": "Exact distances, routes and betweenness on streets, grids and meshes.",
        "default_config": {"n_jobs": None, "cache_weights": False},
        "functions": {name: {"additional_docs": text} for name, text in functions.items()},
    }
