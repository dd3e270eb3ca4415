"""Machine instructions for kernels, above all on vectors of `WIDTH` floats.

A compiler vectorises one loop at a time, and so keeps no vector in registers from one pass to the
next. These functions do, on any processor: LLVM splits a vector into the registers that there are.
They run only inside a kernel; their code is in ``instructions.py``, which imports Numba.
"""

import functools
from collections.abc import Callable
from typing import Any, NewType, cast

import numpy as np
from numpy.typing import NDArray

from .kernels import Function

Lanes = NewType("Lanes", object)
Floats = NDArray[np.float64]


class _Instruction:
    def __init__(self, declaration: Callable[..., Any]) -> None:
        self._name = declaration.__name__

    @functools.cached_property
    def _numba_type_(self) -> Any:
        from . import instructions

        return instructions.type_of(self._name)


def _instruction(declaration: Function) -> Function:
    return cast(Function, _Instruction(declaration))


@_instruction
def load(array: Floats, at: int) -> Lanes:
    """Return ``array[at : at + WIDTH]``."""
    raise NotImplementedError


@_instruction
def store(array: Floats, at: int, lanes: Lanes) -> None:
    """Set ``array[at : at + WIDTH]``."""
    raise NotImplementedError


@_instruction
def repeated(value: float) -> Lanes:
    """Return the value in every lane."""
    raise NotImplementedError


@_instruction
def lowered(lanes: Lanes, length: float, others: Lanes) -> Lanes:
    """Return ``minimum(lanes, length + others)``."""
    raise NotImplementedError


@_instruction
def bit_length(number: int) -> int:
    """Return ``number.bit_length()``."""
    raise NotImplementedError
