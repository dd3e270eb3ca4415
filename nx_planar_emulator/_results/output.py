"""The array that a distance matrix is written to: the user's ``out``, or a new one."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._inputs.exceptions import type_name
from .._inputs.sparse import is_sparse
from .._runtime.memory import require_memory
from .entries import EntryFormat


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
