"""The width of a vector, and arrays that hold vectors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The floats in a vector. Each is a *lane*, and in a sweep belongs to one source.
WIDTH = 32


def padded(size: int) -> int:
    """Round up to a whole number of vectors."""
    return -(-size // WIDTH) * WIDTH


def aligned(size: int, make: Callable[[int], Any] = np.empty) -> NDArray[np.float64]:
    """Return a new array that starts on a cache line, so that no vector straddles two."""
    spare = make(size + 8)
    return spare[-spare.ctypes.data % 64 // 8 :][:size]
