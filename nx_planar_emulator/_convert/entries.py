"""The type of a distance matrix's entries."""

import numbers
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from .._graph.arrays import Array, Ints
from .exceptions import warn


class EntryFormat:
    """A dtype, and the entry that stands for an unreachable pair, if there is one."""

    def __init__(self, dtype: DTypeLike, unreachable: float | None) -> None:
        self.dtype = cast(Any, np.dtype(dtype))
        if self.dtype.kind not in "iuf":
            raise ValueError(f"dtype must be an integer or floating-point type, not {self.dtype}.")
        if unreachable is not None and not isinstance(unreachable, numbers.Real):
            raise ValueError(f"unreachable must be a number, not {unreachable!r}.")
        if self.dtype.kind == "f":
            limits = np.finfo(self.dtype)
            self._largest = 2 ** (limits.nmant + 1)  # beyond this it skips integers
            unreachable = np.inf if unreachable is None else unreachable
            fits = not float(limits.max) < abs(unreachable) < np.inf
        else:
            lowest, self._largest = np.iinfo(self.dtype).min, np.iinfo(self.dtype).max
            fits = unreachable is None or (
                lowest <= unreachable <= self._largest and unreachable % 1 == 0
            )
        if not fits:
            raise ValueError(f"unreachable={unreachable!r} does not fit dtype {self.dtype}.")
        self._unreachable = unreachable
        self._is_ambiguous = False

    def note_ambiguity(self, block: Array, far: float, rows: Ints, columns: Ints) -> None:
        """Note whether a distance between two different nodes looks like an unreachable pair."""
        mark = self._unreachable
        if mark is not None and 0 <= mark < far and not self._is_ambiguous:
            row, column = np.nonzero(block == mark)
            self._is_ambiguous |= bool(np.any(rows[row] != columns[column]))

    def warn_if_ambiguous(self) -> None:
        if self._is_ambiguous:
            warn(
                f"unreachable={self._unreachable!r} is also a real distance in this matrix, so the "
                "two cannot be told apart; pass another value, or a wider dtype."
            )

    def checked(self, block: Array, far: int) -> Array:
        """Return a block that casts exactly to the dtype. In ``block``, ``far`` is unreachable."""
        longest = int(block.max(initial=0))
        if longest != far:
            self._check_fits(longest)
            return block
        if self._unreachable is None:
            raise ValueError(
                f"Some pairs are not connected, and dtype {self.dtype} has no infinity; "
                "pass unreachable=, or a floating-point dtype."
            )
        missing = block == far
        block = block * ~missing
        self._check_fits(int(block.max()))
        block = block.astype(self.dtype)
        block[missing] = self._unreachable
        return block

    def _check_fits(self, distance: int) -> None:
        if distance > self._largest:
            raise ValueError(
                f"Distance {distance} does not fit dtype {self.dtype}; pass a wider one."
            )
