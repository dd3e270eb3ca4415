"""If a private part of NetworkX changes, the backend declines and NetworkX answers."""

import networkx as nx
import pytest

from nx_planar_emulator._backend import dispatch, interface, networkx_internals
from nx_planar_emulator._inputs.networkx_graphs import cache

from ..support import run_python

CHECKS = [
    cache.changes_are_noticed,
    networkx_internals.graphs_are_readable,
    networkx_internals.settings_can_be_watched,
]


@pytest.fixture(autouse=True)
def _checks_run_anew():
    for check in CHECKS:
        check.cache_clear()
    yield
    for check in CHECKS:
        check.cache_clear()


def reason_to_decline(function, *args):
    with pytest.raises(NotImplementedError) as caught:
        function(*args, backend="planar_emulator")
    return str(caught.value.__cause__)


def test_the_installed_networkx_passes_every_check():
    assert [check() for check in CHECKS] == [True] * len(CHECKS)


def test_without_the_registry_only_our_own_functions_are_served():
    code = """
        import networkx as nx
        import nx_planar_emulator as nxp
        del nx.utils.backends._registered_algorithms
        G = nx.path_graph(3000)
        print(nx.is_planar(G), nxp.terminal_apsp(nx.path_graph(3), backend="planar_emulator")[0][2])
        from nx_planar_emulator._backend.dispatch import SERVED
        print(len(SERVED))
    """
    output = run_python(code, "-W", "error", NETWORKX_BACKEND_PRIORITY="planar_emulator")
    assert output.split() == ["True", "2", "0"]


class Dispatchable:
    def __init__(self, **attributes):
        vars(self).update(attributes)


@pytest.mark.parametrize(
    ("theirs", "is_served"),
    [
        (Dispatchable(orig_func=lambda G, weight=None: 0), True),
        (Dispatchable(orig_func=lambda G, weight=None, newer=False: 0), True),
        (Dispatchable(orig_func=lambda G, weight="weight": 0), False),
        (Dispatchable(orig_func=lambda G, newer=False, weight=None: 0), False),
        (Dispatchable(renamed=lambda G, weight=None: 0), False),
    ],
    ids=["same", "parameter appended", "other default", "parameter inserted", "no orig_func"],
)
def test_a_function_that_has_changed_is_not_served(theirs, is_served, monkeypatch):
    monkeypatch.setattr(nx.utils.backends, "_registered_algorithms", {"girth": theirs})
    monkeypatch.setattr(dispatch, "SERVED", {})

    @dispatch.serves()
    def girth(G, weight=None):
        return 0

    assert ("girth" in dispatch.SERVED) == is_served


def test_an_unknown_argument_is_declined():
    run = interface.interface.wiener_index
    with pytest.raises(NotImplementedError, match="more positional arguments"):
        run(nx.path_graph(3), None, True)
    with pytest.raises(NotImplementedError, match="'newer' is not supported"):
        run(nx.path_graph(3), newer=True)


def test_without_the_test_mode_flag_we_are_not_in_test_mode(monkeypatch):
    monkeypatch.delattr(nx._dispatchable, "_is_testing")
    assert networkx_internals.is_networkx_testing() is False


def test_a_cache_that_is_no_longer_cleared_is_not_used(monkeypatch):
    monkeypatch.setattr(nx, "_clear_cache", lambda G: None)
    G = nx.path_graph(3)
    assert "stores its graphs in a new way" in reason_to_decline(nx.diameter, G)
    assert cache.weight_store(G, period=object()) is None


def test_views_that_cannot_be_told_from_graphs_are_not_cached(monkeypatch):
    subgraph_view = nx.subgraph_view

    def unmarked_view(G, **filters):
        view = subgraph_view(G, **filters)
        del view._graph
        return view

    monkeypatch.setattr(nx, "subgraph_view", unmarked_view)
    view = nx.subgraph_view(nx.path_graph(3))
    assert "stores its graphs in a new way" in reason_to_decline(nx.diameter, view)
    assert cache.weight_store(view, period=object()) is None


def test_settings_that_change_unnoticed_keep_no_weights(monkeypatch):
    def assign_directly(settings, name, value):
        object.__setattr__(settings, name, value)

    settings = nx.utils.Config(n_jobs=None, cache_weights=True)
    monkeypatch.setattr(nx.utils.Config, "__setitem__", assign_directly)
    G = nx.path_graph(200)
    with nx.config.backends(planar_emulator=settings):
        reason = interface.interface.should_run("shortest_path", (G, 0, 2), {})
        G.add_edge(0, 2, weight=9)
        for _ in range(100):
            nx.shortest_path(G, 0, 199, "weight", backend="planar_emulator")
        G.edges[0, 2]["weight"] = 1
        assert nx.shortest_path(G, 0, 2, "weight", backend="planar_emulator") == [0, 2]
    assert "as fast in NetworkX" in reason


def test_networkx_imports_without_any_of_its_parts_being_used():
    code = """
        import sys, _nx_planar_emulator
        print(_nx_planar_emulator.get_info()["default_config"], "networkx" in sys.modules)
    """
    assert run_python(code) == "{'n_jobs': None, 'cache_weights': False} False"
