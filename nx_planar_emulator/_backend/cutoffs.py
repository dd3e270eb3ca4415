"""Turning a cutoff into the float at which our searches stop where NetworkX's would.

NetworkX compares each distance with the user's object, and the outcome depends on both types.
Under NumPy 2, ``0.7 > np.float32(0.7)`` is false, because a Python float is first rounded to
float32. Under NumPy 1 it is true, and ``np.float64(0.7) > np.float32(0.7)`` is true under both.

We copy none of these rules. Each such comparison is monotone in the distance, so a bisection that
makes the very comparison that NetworkX makes finds the last distance to pass it.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import numpy as np

from .._inputs.exceptions import WeightError
from .served_graph import ServedGraph


def hop_radius(cutoff: Any, node_count: int) -> float:
    """Return the last level of NetworkX's breadth-first search, which goes on while it is lower.

    >>> hop_radius(2.5, node_count=100)
    3
    """
    if cutoff is None:
        return math.inf
    return _first_true(node_count, lambda level: not cutoff > level)


def dijkstra_radius(cutoff: Any, served: ServedGraph) -> float:
    """Return the largest distance that NetworkX's Dijkstra search keeps, or -1 if not even 0.

    Raise WeightError if no one radius is right for all the types that a distance can have.
    """
    if cutoff is None:
        return math.inf
    limit = 2 * float(served.network.traits.bound) + 1  # no distance is so large, even by rounding
    radii = {kind: _last_within(cutoff, kind, limit) for kind in served.distance_types}
    radius = min(radii.values())
    # The radii agree if each type cannot tell its own from the least: to an int, 2.5 and 2.9 are 2.
    if any(kind(radius) != kind(own_radius) for kind, own_radius in radii.items()):
        raise WeightError("the weights have several types, which compare with the cutoff unequally")
    return radius


def _last_within(cutoff: Any, distance_type: type, limit: float) -> float:
    """Bisect over bit patterns, which are in the same order as the floats from 0 upward."""

    def float_of(bits: int) -> float:
        return np.int64(bits).view(np.float64).item()

    count = np.float64(limit).view(np.int64).item() + 1
    first_beyond = _first_true(count, lambda bits: distance_type(float_of(bits)) > cutoff)
    return float_of(first_beyond - 1) if first_beyond > 0 else -1


def _first_true(count: int, comparison: Callable[[int], Any]) -> int:
    """Return the first number below ``count`` for which the comparison holds, or else ``count``."""
    try:
        with np.errstate(over="ignore"):  # a trial distance may be too large for a float16
            return bisect_left(range(count), True, key=lambda number: bool(comparison(number)))
    except (ArithmeticError, TypeError, ValueError) as error:
        raise WeightError("the cutoff cannot be compared with a distance") from error
