"""The array that a distance matrix is written to."""

import math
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
    """Check the user's ``out``, or allocate one if it fits in memory."""
    if out is not None:
        _check_out(out, shape, dtype)
        return out, EntryFormat(out.dtype, unreachable)
    entries = EntryFormat(dtype, unreachable)
    size = math.prod(shape) * entries.dtype.itemsize
    require_memory(size, "A {:,} x {:,} matrix of {}".format(*shape, entries.dtype))
    return np.empty(shape, entries.dtype), entries


def _check_out(out: Any, shape: tuple[int, int], dtype: DTypeLike) -> None:
    if is_sparse(out) or not all(hasattr(out, name) for name in ("shape", "dtype", "__setitem__")):
        raise TypeError(f"out must be an array that is dense, not {type_name(out)}.")
    if getattr(out, "__dask_graph__", lambda: None)() is not None:
        raise TypeError("out is a Dask array, which stores nothing; call lazy_distance_matrix.")
    if tuple(out.shape) != shape:
        raise ValueError(f"out has shape {tuple(out.shape)}, but the matrix has shape {shape}.")
    if np.dtype(dtype) not in (np.float64, out.dtype):
        raise ValueError(f"dtype is {np.dtype(dtype)}, but out has dtype {out.dtype}.")
    if getattr(out, "read_only", False) or (
        isinstance(out, np.ndarray) and not out.flags.writeable
    ):
        raise ValueError("out is read-only.")
