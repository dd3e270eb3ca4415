"""Turning the values of edge attributes into floats, and saying why a value is no number."""

import math
import numbers
import struct
from array import array
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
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


def why_no_number(value: Any, name: Any) -> str:
    """Finish the sentence "Edge ... has <name> <value>, " for NaN, or what `as_lengths` refuses.

    ``name`` is the attribute that holds the value, or the weight function that has returned it.
    """
    if isinstance(value, str | bytes):
        if not spells_number(value):
            return "a string that spells no number."
        return f"a string; convert it to a number, {_how_to_apply('float(x)', name)}"
    if isinstance(value, timedelta | np.timedelta64):
        is_numpy = isinstance(value, np.timedelta64)
        seconds = "x / np.timedelta64(1, 's')" if is_numpy else "x.total_seconds()"
        return f"a duration; convert it to seconds, {_how_to_apply(seconds, name)}"
    if isinstance(value, Decimal):
        is_number = not value.is_nan()  # a signalling NaN raises when it is compared
    else:
        is_number = isinstance(value, numbers.Real) and value == value  # only NaN differs so
    if is_number:
        return "which is too large for a float."
    return "which is no number." + " To hide an edge, give it an infinite weight." * (value is None)


def spells_number(text: str | bytes) -> bool:
    try:
        return not math.isnan(float(text))
    except ValueError:
        return False


def _how_to_apply(conversion: str, name: Any) -> str:
    """Say how to apply an expression in ``x`` to every edge that has a value."""
    if callable(name):
        return f"by letting the weight function return {conversion} in place of x."
    converted = f"{{e: {conversion} for e, x in nx.get_edge_attributes(G, {name!r}).items()}}"
    return f"as in: nx.set_edge_attributes(G, {converted}, {name!r})"
