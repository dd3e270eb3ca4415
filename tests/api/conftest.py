import pytest

from nx_planar_emulator._solvers.oracle import oracles


@pytest.fixture(params=["elimination", "dijkstra"])
def method(request, monkeypatch):
    """The method of every DistanceOracle."""
    if request.param == "dijkstra":
        monkeypatch.setattr(oracles, "tree_for_pairs", lambda topology: None)
    return request.param
