"""The array of a distance matrix, and the checks that every distance fits its dtype.

Blocks are computed as float64 or int32, with the value ``far`` for a pair that no path joins. NumPy
would cast them to the user's dtype without complaint, even where that wraps round or truncates.
Only one loss is allowed here: a distance of float weights may be rounded to a narrower float.
"""

import numbers
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from .._graph.arrays import Array, Ints
from .._graph.tolerances import EXACT_LIMIT, Traits
from .._inputs.exceptions import type_name
from .._inputs.limits import require_exact
from .._inputs.sparse import is_sparse
from .._runtime.memory import require_memory
from .._solvers.matrix.distance_matrix import DistanceMatrix


class EntryFormat:
    """A dtype, and the entry that stands for an unreachable pair, if there is one."""

    def __init__(self, dtype: DTypeLike, unreachable: float | None) -> None:
        self.dtype = cast(Any, np.dtype(dtype))
        if self.dtype.kind not in "iuf":
            raise ValueError(f"dtype must be an integer or floating-point type, not {self.dtype}.")
        if unreachable is not None and not isinstance(unreachable, numbers.Real):
            raise ValueError(f"unreachable must be a number, not {unreachable!r}.")
        if self.dtype.kind == "f":
            float_limits = np.finfo(self.dtype)
            self._largest_integer = 2 ** (float_limits.nmant + 1)  # beyond this it skips some
            if unreachable is None:
                unreachable = np.inf
            fits = not float(float_limits.max) < abs(unreachable) < np.inf  # inf and NaN fit
        else:
            limits = np.iinfo(self.dtype)
            self._largest_integer = limits.max
            fits = unreachable is None or (
                limits.min <= unreachable <= limits.max and unreachable % 1 == 0
            )
        if not fits:
            raise ValueError(f"unreachable={unreachable!r} does not fit dtype {self.dtype}.")
        self._unreachable = unreachable

    def require_unambiguous(
        self, block: Array, matrix: DistanceMatrix, rows: Ints, columns: Ints
    ) -> None:
        """Raise if a distance between two different nodes would look like an unreachable pair."""
        least_entry = -np.inf if matrix.traits.is_signed else 0
        if self._unreachable is None or not least_entry <= self._unreachable < np.inf:
            return
        if self.dtype.kind == "f":  # a narrow float may round a distance to that very value
            with np.errstate(over="ignore"):
                looks_unreachable = block.astype(self.dtype) == self.dtype.type(self._unreachable)
        else:
            looks_unreachable = block == self._unreachable
        row, column = np.nonzero(looks_unreachable & (block != matrix.far))
        if np.any(rows[row] != columns[column]):
            raise ValueError(
                f"unreachable={self._unreachable!r} is also a real distance in this matrix, so the "
                "two cannot be told apart; pass another value, with a wider dtype if none is free."
            )

    def takes_any(self, far: float, traits: Traits) -> bool:
        """Tell whether every block can be cast as it is, with no check and no change."""
        return far == self._unreachable and traits.bound <= self._limit(traits)

    def checked(self, block: Array, far: float, traits: Traits) -> Array:
        """Return the block in a form that is safe to cast to the dtype, or raise why it has none.

        The entries that equal ``far`` become the entry for an unreachable pair.
        """
        if self.takes_any(far, traits):
            return block
        if traits.is_signed:
            self._check_least(float(block.min(initial=0)), traits)
        if far == self._unreachable == np.inf:
            # All fits if only the infinities are past the limit. Counting is quicker than masking.
            past_limit = np.count_nonzero(block > self._limit(traits))
            if past_limit == np.count_nonzero(block == far):
                return block
        longest = block.max(initial=0)
        if longest != far:
            self._check_fits(block, float(longest), traits)
            return block
        if self._unreachable is None:
            raise ValueError(
                f"Some pairs are not connected, and dtype {self.dtype} has no infinity; "
                "pass unreachable=, or a floating-point dtype."
            )
        is_unreachable = block == far
        block = np.where(is_unreachable, 0, block)
        self._check_fits(block, float(block.max()), traits)
        block = block.astype(self.dtype, copy=False)
        block[is_unreachable] = self._unreachable
        return block

    def _limit(self, traits: Traits) -> float:
        """Return the largest distance that fits. Integers must be exact; floats may be rounded."""
        if traits.is_integral:
            return min(self._largest_integer, EXACT_LIMIT - 1)
        if self.dtype.kind == "f":
            return float(np.finfo(self.dtype).max)
        return self._largest_integer

    def _check_least(self, least: float, traits: Traits) -> None:
        """Check the smallest entry of a block of sums, which may be negative."""
        if traits.is_integral:
            require_exact(-least)
        lower_limit = -self._limit(traits) if self.dtype.kind == "f" else np.iinfo(self.dtype).min
        if least < lower_limit:
            raise ValueError(
                f"The sum {least:.16g} does not fit dtype {self.dtype}; pass a wider, signed one."
            )

    def _check_fits(self, block: Array, longest: float, traits: Traits) -> None:
        """Check a block that has no unreachable pair, given its largest entry."""
        if traits.is_integral:
            require_exact(longest)
        if longest > self._limit(traits):
            raise ValueError(
                f"Distance {longest:.16g} does not fit dtype {self.dtype}; pass a wider one."
            )
        if traits.rounds and self.dtype.kind != "f":
            fractional = block[block != np.floor(block)]
            if fractional.size:
                raise ValueError(
                    f"Distance {fractional[0]} is fractional, so it does not fit dtype "
                    f"{self.dtype}; pass a floating-point dtype, or round the weights."
                )


def make_output(
    shape: tuple[int, int], dtype: DTypeLike, unreachable: float | None, out: Any
) -> tuple[Any, EntryFormat]:
    """Check the user's ``out``, or allocate an array. Return it with the format of its entries."""
    if out is not None:
        _check_out(out, shape, dtype)
        return out, EntryFormat(out.dtype, unreachable)
    entries = EntryFormat(dtype, unreachable)
    height, width = shape
    size = height * width * entries.dtype.itemsize
    way_out = "Pass a narrower dtype, or out= (a numpy.memmap or a Zarr array)."
    require_memory(size, f"A {height:,} x {width:,} matrix of {entries.dtype}", way_out)
    return np.empty(shape, entries.dtype), entries


def _check_out(out: Any, shape: tuple[int, int], dtype: DTypeLike) -> None:
    if is_sparse(out) or not all(hasattr(out, name) for name in ("shape", "dtype", "__setitem__")):
        raise TypeError(f"out must be an array that is dense, not {type_name(out)}.")
    # An xarray object has this method too, but it returns None unless Dask holds the data.
    if hasattr(out, "__dask_graph__") and out.__dask_graph__() is not None:
        raise TypeError("out is a Dask array, which stores nothing; call lazy_distance_matrix.")
    if tuple(out.shape) != shape:
        raise ValueError(f"out has shape {tuple(out.shape)}, but the matrix has shape {shape}.")
    if np.dtype(dtype) not in (np.float64, out.dtype):  # float64 is the default, so it says nothing
        raise ValueError(f"dtype is {np.dtype(dtype)}, but out has dtype {out.dtype}.")
    is_writable = out.flags.writeable if isinstance(out, np.ndarray) else True
    if not is_writable or getattr(out, "read_only", False):
        raise ValueError("out is read-only. Open it for writing, or pass a copy.")
