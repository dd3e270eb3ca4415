"""Turning a cutoff into the float at which our searches stop where NetworkX's would.

NetworkX compares each distance with the user's object, and the outcome depends on both types.
Under NumPy 2, ``0.7 > np.float32(0.7)`` is false, because a Python float is first rounded to
float32. Under NumPy 1 it is true, and ``np.float64(0.7) > np.float32(0.7)`` is true under both.

We copy none of these rules. Each such comparison is monotone in the distance, so a bisection that
makes the very comparison that NetworkX makes finds the last distance to pass it.
"""

import math
import numbers
import struct
from bisect import bisect_left
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from .._graph.tolerances import EXACT_LIMIT
from .._inputs.exceptions import WeightError
from .objections import Arguments
from .served_graph import FLOAT_TYPES, INTEGER_TYPES

#: A radius that not even a distance of 0 is within, so that a search finds its source alone.
NOTHING_WITHIN = -1


def odd_cutoff(call: Arguments) -> str | None:
    """Object to a cutoff that is no number."""
    cutoff = call["cutoff"]
    if cutoff is None:
        return None
    is_number = isinstance(cutoff, float | int | numbers.Real) and cutoff == cutoff  # unlike NaN
    return None if is_number else "the cutoff is not a number"


def hop_radius(cutoff: Any, node_count: int) -> float:
    """Return the last level of NetworkX's breadth-first search, which goes on while it is lower.

    >>> hop_radius(2.5, node_count=100)
    3
    """
    if cutoff is None:
        return math.inf
    return _first_true(node_count, lambda level: not cutoff > level)


def dijkstra_radius(cutoff: Any, distance_types: Collection[type], bound: float) -> float:
    """Return the largest distance that NetworkX's Dijkstra search keeps under this cutoff.

    Distances have one of the ``distance_types``, and are at most ``bound`` but for rounding. Raise
    WeightError if no one radius is right for all the types.

    >>> dijkstra_radius(2.5, [int], bound=100)
    2
    """
    if cutoff is None:
        return math.inf
    limit = 2 * float(bound) + 1  # beyond this, it does not matter what the types make of a cutoff
    float_radii = {_float_radius(cutoff, t, limit) for t in distance_types if t in FLOAT_TYPES}
    int_radii = {_integer_radius(cutoff, t, limit) for t in distance_types if t in INTEGER_TYPES}
    radius = max(float_radii or int_radii)
    floats_agree = len(float_radii) <= 1
    integers_agree = not int_radii or int_radii == {min(math.floor(radius), EXACT_LIMIT)}
    if not (floats_agree and integers_agree):
        raise WeightError("the weights have several types, which compare with the cutoff unequally")
    return radius


def _integer_radius(cutoff: Any, distance_type: type, limit: float) -> float:
    count = int(min(limit, EXACT_LIMIT)) + 1
    return _first_true(count, lambda distance: distance_type(distance) > cutoff) - 1


def _float_radius(cutoff: Any, distance_type: type, limit: float) -> float:
    """Bisect over bit patterns, which are in the same order as the floats from 0 upward."""
    count = _bits_of(limit) + 1
    first_beyond = _first_true(count, lambda bits: distance_type(_float_of(bits)) > cutoff)
    return _float_of(first_beyond - 1) if first_beyond > 0 else NOTHING_WITHIN


def _first_true(count: int, comparison: Callable[[int], Any]) -> int:
    """Return the first number below ``count`` for which the comparison holds, or else ``count``."""
    try:
        with np.errstate(over="ignore"):  # a trial distance may be too large for a float16
            return bisect_left(range(count), True, key=lambda number: bool(comparison(number)))
    except (TypeError, OverflowError) as error:
        raise WeightError("the cutoff cannot be compared with a distance") from error


def _bits_of(value: float) -> int:
    return struct.unpack("q", struct.pack("d", value))[0]


def _float_of(bits: int) -> float:
    return struct.unpack("d", struct.pack("q", bits))[0]
