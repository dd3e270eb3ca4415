"""Lemma 3: filling in the undefined entries of a triangular matrix."""

import numpy as np

from ..._graph.arrays import Array, Bools, Longs


def completed(matrix: Longs, defined: Bools) -> Longs:
    """Fill a matrix so that the density is 0 wherever an undefined entry is involved.

    The paper's filling can be negative. All of it is then raised by one constant, which adds two
    densities in each row of a triangle. Any pattern of entries is kept, but may need more.
    """
    known = np.where(defined, matrix, 0)
    both = defined[1:] & defined[:-1]
    # Two rows differ by the same amount as in the nearest column that has them both.
    steps = _from_nearest(np.diff(known, axis=0) * both, both, axis=1)
    drop = np.vstack([np.zeros_like(known[:1]), steps.cumsum(axis=0)])
    filled = drop + _from_nearest(known - drop, defined, axis=0)
    return filled - ~defined * filled.min(initial=0)


def _from_nearest(values: Array, present: Bools, axis: int) -> Array:
    """Replace each absent value by the last present one along the axis, else by the first."""
    place = np.maximum.accumulate(np.where(present, np.indices(present.shape)[axis], 0), axis)
    first = present.argmax(axis, keepdims=True)
    return np.take_along_axis(values, np.maximum(place, first), axis)
