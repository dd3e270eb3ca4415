"""A cutoff may be any kind of number that a length may be."""

import math
import sys
from decimal import Decimal, FloatOperation, localcontext
from fractions import Fraction

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._api.arguments import checked_cutoff


def test_a_decimal_cutoff_reaches_an_equal_decimal_length():
    G = nx.path_graph(3)
    nx.set_edge_attributes(G, Decimal("0.1"), "km")
    oracle = nxp.DistanceOracle(G, weight="km")
    assert oracle.within([0], [1, 2], Decimal("0.1")).indices.tolist() == [0]
    assert oracle.within([0], [1, 2], Decimal("Infinity")).indices.tolist() == [0, 1]


@pytest.mark.parametrize("text", ["-1", "NaN", "sNaN", "-Infinity"])
def test_a_decimal_that_is_no_distance_is_refused(text):
    with pytest.raises(ValueError, match="cutoff must be a number of at least 0"):
        checked_cutoff(Decimal(text))


@pytest.mark.parametrize(
    ("cutoff", "expected"),
    [
        (Decimal("0.5"), 0.5),
        (Fraction(1, 10), math.nextafter(0.1, 0)),  # the float 0.1 is above one tenth
        (10**400, sys.float_info.max),
        (2**53 + 3, 2**53 + 2),
    ],
)
def test_an_exact_cutoff_is_never_rounded_up(cutoff, expected):
    with localcontext(traps=[FloatOperation]):
        assert checked_cutoff(cutoff) == expected
