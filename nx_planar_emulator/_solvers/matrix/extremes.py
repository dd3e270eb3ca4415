"""The diameter and the radius of a strongly connected network, mostly from a few searches.

The eccentricity ``e(v)`` is the largest distance from ``v``. The diameter is the largest
eccentricity, and the radius is the smallest. The method is that of Takes and Kosters. One search
from ``v``, and one towards it, bound the eccentricity of every ``u`` by the triangle inequality::

    max(d(u, v), e(v) - d(v, u))  <=  e(u)  <=  d(u, v) + e(v)

A vertex is *in doubt* while its bounds differ and allow it to be an extreme. Searches go on until
no vertex is in doubt. On some graphs, such as a cycle, each search settles only its own source. So
after `MOST_SEARCHES` searches, all the vertices still in doubt are measured as one matrix.
"""

from enum import Enum

import numpy as np

from ..._engines.hierarchy.queries.row_totals import Total
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, Ints, indices, ints
from ..._runtime.workers import Workers
from .preparation import search_matrix
from .streaming import stream_blocks
from .totals import row_totals

#: After this many searches, the vertices still in doubt are measured all at once.
MOST_SEARCHES = 100


class Extreme(Enum):
    LARGEST = "diameter"
    SMALLEST = "radius"


def extreme_eccentricity(
    network: Network, extreme: Extreme, workers: Workers, *, find_all: bool
) -> tuple[float, Ints]:
    """Return the diameter or the radius, and the vertices that have it: all, or at least one.

    Where sums round, both are what a search from every vertex would find, to the last bit.
    """
    # With rounding, any of the nearly equal vertices may turn out to be the extreme one.
    bounds = _settle_bounds(network, extreme, workers, find_all or network.traits.rounds)
    # The largest lower bound is now the diameter, and the smallest upper bound is the radius.
    values = bounds.lower if extreme is Extreme.LARGEST else bounds.upper
    value, vertices = _near_extreme(values, extreme, 4 * bounds.error)
    if bounds.error > 0:
        searched = searched_eccentricities(network, vertices, workers)
        value, best = _near_extreme(searched, extreme, 0)
        vertices = vertices[best]
    return value, vertices


def searched_eccentricities(network: Network, vertices: Ints, workers: Workers) -> Floats:
    """Find each vertex's eccentricity by a search, which rounds the sums as NetworkX does."""
    all_vertices = indices(network.topology.arcs.n)
    matrix = search_matrix(network, all_vertices)
    found = stream_blocks(matrix, vertices, all_vertices, lambda _, __, rows: rows.max(1), workers)
    return np.concatenate(list(found))


class _Bounds:
    """What the searches so far have shown of each vertex's eccentricity."""

    def __init__(self, network: Network) -> None:
        n = network.topology.arcs.n
        self.lower = np.zeros(n)
        self.upper = np.full(n, np.inf)
        #: How far rounding may have moved a bound.
        self.error = 0.0
        self._relative_error = network.traits.rounding_tolerance
        #: The sum of each vertex's distances to the sources so far. It breaks ties between bounds.
        self._remoteness = np.zeros(n)

    def tighten(self, from_source: Array, to_source: Array) -> None:
        """Apply the triangle inequality, given all distances from one source and to it."""
        eccentricity = float(from_source.max())
        np.maximum(self.lower, np.maximum(to_source, eccentricity - from_source), out=self.lower)
        np.minimum(self.upper, eccentricity + to_source, out=self.upper)
        self._remoteness += to_source
        self.error = self._relative_error * self.lower.max()

    def in_doubt(self, extreme: Extreme, find_all: bool) -> Array:
        """List the unsettled vertices that may beat the best, or with ``find_all`` tie with it."""
        if extreme is Extreme.LARGEST:
            possible_lead = self.upper - self.lower.max()
        else:
            possible_lead = self.upper.min() - self.lower
        matters = possible_lead >= -self.error if find_all else possible_lead > self.error
        return np.flatnonzero(self._is_unsettled() & matters)

    def most_remote(self, candidates: Array) -> int:
        """Return the candidate that has the largest upper bound."""
        order = np.lexsort((self._remoteness[candidates], self.upper[candidates]))
        return int(candidates[order[-1]])

    def most_central(self) -> int:
        """Return the unsettled vertex that has the smallest lower bound."""
        candidates = np.flatnonzero(self._is_unsettled())
        lower = self.lower[candidates]
        candidates = candidates[lower == lower.min()]
        return int(candidates[self._remoteness[candidates].argmin()])

    def _is_unsettled(self) -> Array:
        return self.upper - self.lower > self.error


def _settle_bounds(network: Network, extreme: Extreme, workers: Workers, find_all: bool) -> _Bounds:
    """Tighten the bounds until no vertex is in doubt."""
    all_vertices = indices(network.topology.arcs.n)
    matrix = search_matrix(network, all_vertices)
    rows_from = matrix.against(all_vertices)
    rows_to = matrix.reversed().against(all_vertices)
    bounds = _Bounds(network)
    source = 0
    for search in range(MOST_SEARCHES + 1):
        from_source = rows_from(ints([source]))[0]
        to_source = from_source if network.traits.is_symmetric else rows_to(ints([source]))[0]
        bounds.tighten(from_source, to_source)
        doubtful = bounds.in_doubt(extreme, find_all)
        if len(doubtful) == 0:
            return bounds
        # Take turns: a remote source raises the lower bounds, and a central one cuts the upper.
        if search % 2 == 1:
            source = bounds.most_central()
        elif extreme is Extreme.LARGEST:
            source = bounds.most_remote(doubtful)
        else:  # the vertices in doubt are all central, so take one of the farthest instead
            source = bounds.most_remote(np.flatnonzero(from_source == from_source.max()))

    measured = row_totals(network, ints(doubtful), all_vertices, Total.MAX, workers).values
    bounds.lower[doubtful] = measured
    bounds.upper[doubtful] = measured
    return bounds


def _near_extreme(values: Floats, extreme: Extreme, tolerance: float) -> tuple[float, Ints]:
    """Return the extreme value, and the index of each value within ``tolerance`` of it."""
    value = float(values.max() if extreme is Extreme.LARGEST else values.min())
    return value, ints(np.flatnonzero(abs(values - value) <= tolerance))
