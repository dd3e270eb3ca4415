"""If a private part of NetworkX changes, the backend declines and NetworkX answers."""

import networkx as nx
import pytest

from nx_planar_emulator._backend import interface

from ..support import run_python


def test_without_the_registry_networkx_answers():
    code = """
        import networkx as nx
        import nx_planar_emulator as nxp
        del nx.utils.backends._registered_algorithms
        G = nx.path_graph(3000)
        print(nx.dijkstra_path_length(G, 0, 9), nx.single_source_dijkstra(G, 0)[0][2999])
        print(nxp.terminal_apsp(nx.path_graph(3), backend="planar_emulator")[0][2])
    """
    output = run_python(code, "-W", "error", NETWORKX_BACKEND_PRIORITY="planar_emulator")
    assert output.split() == ["9", "2999", "2"]


def test_an_unknown_argument_is_declined():
    run = interface.interface.wiener_index
    with pytest.raises(NotImplementedError, match="more positional arguments"):
        run(nx.path_graph(3), None, True)
    with pytest.raises(NotImplementedError, match="'newer' is not supported"):
        run(nx.path_graph(3), newer=True)


def test_networkx_imports_without_any_of_its_parts_being_used():
    code = """
        import sys, _nx_planar_emulator
        print(_nx_planar_emulator.get_info()["default_config"], "networkx" in sys.modules)
    """
    assert run_python(code) == "{'n_jobs': None, 'cache_weights': False} False"
