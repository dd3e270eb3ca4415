"""No reader of numbers loses a part of one: its size, its imaginary part, its unit or its mask."""

import math
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_planar_emulator as nxp

HAS_LONG_DOUBLES = np.finfo(np.longdouble).maxexp > 1024
TOO_LARGE = [Decimal("1e400"), Decimal("-1e400")]
if HAS_LONG_DOUBLES:
    TOO_LARGE.append(np.longdouble("1e400"))
NO_NUMBERS = [np.complex128(1 + 2j), np.complex64(1 + 2j), np.timedelta64(5, "ns"), Decimal("sNaN")]


def path(first, second):
    return nx.DiGraph([(0, 1, {"m": first}), (1, 2, {"m": second})])


READERS = {
    "weight": lambda values: nxp.terminal_distance_matrix(path(*values), weight="m"),
    "small graph": lambda values: nxp.terminal_apsp(path(*values), weight="m"),
    "carry": lambda values: nxp.DistanceOracle(path(*values), carry=["m"]),
    "lengths": lambda values: nxp.DistanceOracle(path(1, 1)).reweighted(values),
    "trips": lambda values: nxp.DistanceOracle(path(1, 1)).flows([0, 0], [1, 2], values),
    "nodes": lambda values: nxp.betweenness(
        nx.path_graph(2), source_weight=dict(enumerate(values))
    ),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("bad", TOO_LARGE + NO_NUMBERS, ids=repr)
def test_value_that_is_no_float_is_refused(reader, bad):
    for values in [0.5, bad], np.array([bad, bad]):
        with pytest.raises(ValueError, match=r"^(Edge|Node|The trips)"):
            READERS[reader](values)


@pytest.mark.skipif(not HAS_LONG_DOUBLES, reason="a long double is a float here")
def test_sparse_array_with_a_length_that_is_too_large():
    A = sparse.csr_array(np.array([[0, np.inf], [np.longdouble("1e400"), 0]]))
    with pytest.raises(nx.NetworkXError, match="do not fit a float"):
        nxp.terminal_distance_matrix(A, weight="weight")


@pytest.mark.parametrize("infinity", [Decimal("Infinity"), np.longdouble("inf"), np.float32("inf")])
def test_infinity_of_any_type_closes_an_edge(infinity):
    oracle = nxp.DistanceOracle(path(1, 1)).reweighted([Decimal("0.5"), infinity])
    assert oracle.matrix([0], range(3)).tolist() == [[0, 0.5, math.inf]]


@pytest.mark.parametrize("dtype", [int, float, object])
@pytest.mark.parametrize("form", [np.ma.array, list, tuple, iter, lambda rows: map(list, rows)])
def test_masked_trips_count_as_zero(form, dtype):
    table = np.ma.array([[1, 99], [99, 4]], dtype, mask=[[0, 1], [1, 0]])
    oracle = nxp.DistanceOracle(path(1, 1))
    assert oracle.flows([0, 1], [1, 2], form(table)).tolist() == [1, 4]
    assert oracle.flows([0, 0], [1, 2], list(table[0])).tolist() == [1, 0]


def test_masked_rows_of_a_monge_matrix_are_undefined():
    rows = [np.ma.array([5, -7], mask=[0, 1]), np.ma.array([3, 4])]
    H, sources, targets = nxp.unit_monge_emulator(rows)
    assert [nx.dijkstra_path_length(H, source, targets[0]) for source in sources] == [5, 3]
    with pytest.raises(ValueError, match="U must hold finite numbers"):
        nxp.unit_monge_emulator(nxp.CompactMonge(rows[0], [3, 4], []))
