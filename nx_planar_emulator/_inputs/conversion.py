"""Turning the values of edge attributes into floats, and saying why a value is no number."""

import math
import struct
from array import array
from collections.abc import Hashable, Iterable
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from .._graph.arrays import Array, Floats

#: Each of these converts to a float, but loses a part on the way: the imaginary part, the unit of
#: time, or the mask.
_LOSSY_TYPES = (np.complexfloating, np.timedelta64, np.datetime64, np.ma.MaskedArray)


class Lengths(NamedTuple):
    """The user's numbers as floats."""

    values: Floats
    is_integral: bool  # every finite one had an integer type, so results are given as ints
    precision: float = 0.0  # as in `Traits`: above 0 if some were float32 or float16

    def select(self, index: Any) -> "Lengths":
        """Return the values that a NumPy index picks."""
        return self._replace(values=self.values[index])


def as_lengths(values: list[Any]) -> Lengths | None:
    """Convert the values to floats, or return None if one of them cannot be converted.

    The standard library does the work, because NumPy would also parse strings.

    >>> as_lengths([2, math.inf])
    Lengths(values=array([ 2., inf]), is_integral=True, precision=0.0)
    >>> as_lengths([2, "3"]) is None
    True
    """
    try:
        integers = np.frombuffer(array("q", values), np.int64)
        return Lengths(integers.astype(np.float64), is_integral=True)
    except (TypeError, OverflowError):
        pass
    types = set(map(type, values))
    if any(issubclass(each, _LOSSY_TYPES) for each in types):
        return None
    floats = np.empty(len(values))
    try:
        struct.pack_into(f"{len(values)}d", floats.data, 0, *values)
    except (struct.error, TypeError, ValueError, OverflowError):
        return None
    if not types <= {int, float} and _has_overflowed(values, floats):
        return None
    # The values may still be integers, if some of them are infinite or need more than 64 bits.
    is_integral = all(
        isinstance(value, int | np.integer | np.bool_) or value == math.inf for value in values
    )
    return Lengths(floats, is_integral, precision_of(types))


def array_lengths(values: Array) -> Lengths | None:
    """Convert a flat array as `as_lengths` converts a list. The result is always a copy."""
    if not fits_floats(values):
        return as_lengths(list(values))
    is_integral = values.dtype.kind != "f"
    return Lengths(values.astype(np.float64), is_integral, precision_of([values.dtype.type]))


def precision_of(types: Iterable[type]) -> float:
    """Return the machine epsilon of the narrowest float type, or 0 if none is below 64 bits."""
    narrow_types = [each for each in types if each in (np.float16, np.float32)]
    return max((float(np.finfo(each).eps) for each in narrow_types), default=0.0)


def _has_overflowed(values: list[Any], floats: Floats) -> bool:
    """Tell whether a finite value has become infinite, as a huge Decimal does without an error."""
    infinite = np.flatnonzero(np.isinf(floats)).tolist()
    return any(values[index] != floats.item(index) for index in infinite)


def fits_floats(values: Array) -> bool:
    """Tell from its dtype that an array can be cast to floats. Others need `as_lengths`."""
    return np.can_cast(values.dtype, np.float64)


def why_no_number(value: Any, name: Hashable) -> str:
    """Finish the sentence "Edge ... has <name> <value>, " for NaN, or what `as_lengths` refuses."""
    if isinstance(value, str | bytes):
        return f"a string; convert each {name!r} to a number."
    if isinstance(value, timedelta | np.timedelta64):
        return f"a duration; convert each {name!r} to seconds."
    return "which is no number, or too large for a float."
