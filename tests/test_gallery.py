"""The gallery's Frank-Wolfe loop finds the known equilibrium of Braess's network."""

import ast

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp

from .support import ROOT

optimize = pytest.importorskip("scipy.optimize")

#: Each road's time when it is empty, and the time that each driver on it adds.
BRAESS_ROADS = {
    ("start", "left"): (0, 10),
    ("start", "right"): (50, 1),
    ("left", "end"): (50, 1),
    ("right", "end"): (0, 10),
    ("left", "right"): (10, 1),
}
SHORTCUT = ("left", "right")


@pytest.fixture(scope="module")
def equilibrium():
    """Take the functions from the example's file, and skip its maps, which need pyrosm."""
    file = ROOT / "doc" / "examples" / "plot_04_traffic.py"
    example = ast.parse(file.read_text("utf-8"))
    example.body = [node for node in example.body if isinstance(node, ast.FunctionDef)]
    names = {"np": np, "brentq": optimize.brentq}
    exec(compile(example, file, "exec"), names)
    return names["equilibrium"]


def settle(equilibrium, roads, drivers):
    """Return the volume on each road at equilibrium, and the time that the trip then takes."""
    oracle = nxp.DistanceOracle(nx.DiGraph(list(roads)))
    empty_time, time_per_driver = np.transpose([roads[edge] for edge in oracle.edges])

    def travel_times(volume):
        return empty_time + time_per_driver * volume

    volume = equilibrium(oracle, ["start"], ["end"], [[drivers]], travel_times, tolerance=1e-9)
    trip_time = oracle.reweighted(travel_times(volume)).distance("start", "end")
    return dict(zip(oracle.edges, volume, strict=True)), trip_time


def test_six_drivers_take_92_minutes_with_the_shortcut(equilibrium):
    volume, trip_time = settle(equilibrium, BRAESS_ROADS, drivers=6)
    two_on_each_route = {
        ("start", "left"): 4,
        ("start", "right"): 2,
        ("left", "end"): 2,
        ("right", "end"): 4,
        SHORTCUT: 2,
    }
    assert volume == pytest.approx(two_on_each_route, abs=1e-4)
    assert trip_time == pytest.approx(92)


def test_six_drivers_take_83_minutes_without_the_shortcut(equilibrium):
    roads = {edge: times for edge, times in BRAESS_ROADS.items() if edge != SHORTCUT}
    volume, trip_time = settle(equilibrium, roads, drivers=6)
    assert volume == pytest.approx(dict.fromkeys(roads, 3), abs=1e-4)
    assert trip_time == pytest.approx(83)


def test_a_closed_shortcut_is_as_good_as_none(equilibrium):
    volume, trip_time = settle(equilibrium, BRAESS_ROADS | {SHORTCUT: (np.inf, 1)}, drivers=6)
    assert volume == pytest.approx(dict.fromkeys(BRAESS_ROADS, 3) | {SHORTCUT: 0}, abs=1e-4)
    assert trip_time == pytest.approx(83)
