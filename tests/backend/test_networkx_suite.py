"""NetworkX's own test modules for the served functions, run against the backend."""

import os
import subprocess
import sys

from ..support import ROOT

MODULES = [
    "planarity",  # only its examples call is_planar
    "approximation.tests.test_traveling_salesman",
    "tests.test_distance_measures",
    "tests.test_efficiency",
    "tests.test_planarity",
    "tests.test_voronoi",
    "tests.test_wiener",
    "centrality.tests.test_betweenness_centrality",
    "centrality.tests.test_betweenness_centrality_subset",
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_harmonic_centrality",
    "shortest_paths.tests.test_dense_numpy",
    "shortest_paths.tests.test_generic",
    "shortest_paths.tests.test_unweighted",
    "shortest_paths.tests.test_weighted",
]


def test_networkx_tests_pass_and_reach_every_function(tmp_path):
    modules = [f"networkx.algorithms.{module}" for module in MODULES]
    plugins = ["-p", "tests.backend.networkx_plugin", "-p", "no:cacheprovider"]
    settings = {
        "NETWORKX_TEST_BACKEND": "planar_emulator",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "PYTHONPATH": str(ROOT),
    }
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *plugins, "--doctest-modules", "--pyargs", *modules],
        env=os.environ | settings,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    print(run.stdout, run.stderr)
    assert run.returncode == 0
    assert "never reached: []" in run.stdout
