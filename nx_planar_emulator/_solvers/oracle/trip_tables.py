"""Trips between vertices, handed out in small dense blocks for a few sources at a time."""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Floats, Ints, ints, joined_ranges


class TripBlock(NamedTuple):
    """The trips from a few vertices. A vertex may occur more than once on either side."""

    sources: Ints
    targets: Ints
    trips: Floats  # a row for each source; a new array, which its receiver may change


class DenseTrips:
    """A number of trips for every source and every target. All its blocks have the same targets."""

    def __init__(self, sources: Ints, targets: Ints, table: Array) -> None:
        self.sources = sources
        self.targets = targets
        self._table = table  # of any real dtype; it may be the user's own array

    def block(self, rows: Array) -> TripBlock:
        """Return the trips from the sources with these indices."""
        trips = np.ascontiguousarray(self._table[rows], np.float64)
        return TripBlock(self.sources[rows], self.targets, trips)


class SparseTrips:
    """A number of trips for each pair in a list. A block has only the targets that it needs.

    >>> trips = SparseTrips(ints([7, 2, 7, 7]), ints([5, 4, 1, 5]), np.array([1.0, 0.0, 2.0, 3.0]))
    >>> [part.tolist() for part in trips.block(np.array([0]))]
    [[7], [1, 5], [[2.0, 4.0]]]
    """

    def __init__(self, sources: Ints, targets: Ints, trips: Floats) -> None:
        pairs = np.flatnonzero(trips > 0)
        pairs = pairs[sources[pairs].argsort(kind="stable")]
        first_pairs = np.flatnonzero(np.diff(sources[pairs], prepend=-1))
        self.sources = sources[pairs[first_pairs]]  # each vertex that has trips, once
        # Source number ``i`` has the pairs ``start[i]:start[i + 1]`` of the other two arrays.
        self._start = np.append(first_pairs, len(pairs))
        self._targets = targets[pairs]
        self._trips = trips[pairs]

    def block(self, rows: Array) -> TripBlock:
        """Return the trips from the sources with these indices. Repeated pairs add up."""
        counts = self._start[rows + 1] - self._start[rows]
        row = np.arange(len(rows)).repeat(counts)
        pairs = joined_ranges(self._start[rows], counts)
        targets, column = np.unique(self._targets[pairs], return_inverse=True)
        trips = np.zeros((len(rows), len(targets)))
        np.add.at(trips, (row, column), self._trips[pairs])
        return TripBlock(self.sources[rows], ints(targets), trips)


Trips = DenseTrips | SparseTrips
