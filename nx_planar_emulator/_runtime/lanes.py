"""Machine instructions for kernels, most of them on vectors of ``WIDTH`` floats, called *lanes*.

A compiler vectorizes one loop at a time, so it writes each vector back to memory before the next
loop. With these functions a kernel keeps a vector in registers for as long as it likes. They work
on any processor, because LLVM splits a vector over the registers that the processor has.

This module only *declares* the instructions, and ``instructions.py`` *implements* them. An
implementation needs Numba, which is slow to import, whereas the declarations are imported with
every module of kernels, even by a program that never runs one. The declarations also give mypy the
types. Their bodies are empty, so an instruction works only inside a kernel.

Vectors have the operators ``+``, ``-``, ``*`` and ``/``, and comparisons. These work as in NumPy,
except that a comparison returns a *mask*: an integer whose bit ``i`` is the result in lane ``i``.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

#: The number of floats in a vector. Each is a *lane*, and in a sweep belongs to one source.
WIDTH = 32

_CACHE_LINE_BYTES = 64
_FLOAT_BYTES = 8

Lanes: TypeAlias = Any  # a vector, which has a type only for Numba
Operand: TypeAlias = (
    Lanes | float
)  # a float stands for the vector that has this value in every lane
Floats = NDArray[np.float64]


def padded(size: int) -> int:
    """Round up to a whole number of vectors."""
    return (size + WIDTH - 1) // WIDTH * WIDTH


def aligned(size: int, make: Callable[[int], Any] = np.empty) -> NDArray[np.float64]:
    """Return a new array of floats that starts on a cache line, so that no load straddles two."""
    longer = make(size + _CACHE_LINE_BYTES // _FLOAT_BYTES)
    bytes_to_next_line = -longer.ctypes.data % _CACHE_LINE_BYTES
    start = bytes_to_next_line // _FLOAT_BYTES
    return longer[start : start + size]


def load(array: Floats, at: int) -> Lanes:
    """Return ``array[at : at + WIDTH]``."""


def store(array: Floats, at: int, lanes: Operand) -> None:
    """Set ``array[at : at + WIDTH]``."""


def broadcast(value: float) -> Lanes:
    """Return the value in every lane."""


def relax(lanes: Operand, length: Operand, others: Operand) -> Lanes:
    """Return ``minimum(lanes, length + others)``."""


def power_of_two(exponents: Lanes) -> Lanes:
    """Return ``2**k`` in each lane, for whole numbers ``k`` from -1022 to 1023."""


def where(mask: int, one: Operand, other: Operand) -> Lanes:
    """Return ``one`` in the lanes of the mask, and ``other`` in the rest."""


def lane_sum(lanes: Lanes) -> float:
    """Add up the lanes, in the same order on every processor."""


def bit_count(number: int) -> int:
    """Return ``number.bit_count()``."""


def bit_length(number: int) -> int:
    """Return ``number.bit_length()``."""
