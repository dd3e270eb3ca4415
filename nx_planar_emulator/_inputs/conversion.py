"""Converting numbers: from the values and arrays that users pass, and to and from stored bytes."""

import math
import struct
import sys
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from .._graph.arrays import Array, Floats, Ints
from .exceptions import type_name

#: Each of these converts to a float, but loses a part on the way: the imaginary part, the unit of
#: time, or the mask.
_LOSSY_TYPES = (np.complexfloating, np.timedelta64, np.datetime64, np.ma.MaskedArray)

#: The largest finite number.
LARGEST = sys.float_info.max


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


def as_float(value: Any) -> float:
    """Convert one value as `as_lengths` does, but to NaN if it cannot be converted."""
    number = as_lengths([value])
    return math.nan if number is None else number.values.item()


def array_lengths(values: Array) -> Lengths | None:
    """Convert a flat array as `as_lengths` converts a list. The result is always a copy."""
    if not np.can_cast(values.dtype, np.float64):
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


def why_no_number(value: Any, name: Hashable) -> str:
    """Finish the sentence "Edge ... has <name> <value>, " for NaN, or what `as_lengths` refuses."""
    if isinstance(value, str | bytes):
        return f"a string; convert each {name!r} to a number."
    if isinstance(value, timedelta | np.timedelta64):
        return f"a duration; convert each {name!r} to seconds."
    return "which is no number, or too large for a float."


def is_pandas(value: Any, class_name: str) -> bool:
    """Tell whether a value is an instance of this class of pandas, without importing pandas."""
    pandas = sys.modules.get("pandas")  # whoever holds such an object has imported this
    return pandas is not None and isinstance(value, getattr(pandas, class_name))


def has_arrow_nulls(values: Any) -> bool:
    """Tell whether this is an Arrow array with nulls. NumPy may get valid numbers for those."""
    return hasattr(values, "to_pylist") and getattr(values, "null_count", 0) > 0


def as_array(values: Any, expected: str, fill: float | None = None) -> Array:
    """Return ordered values as an array, without a copy if they are one. No value is checked.

    Values that are not yet in an array stay the objects that they are, so that NumPy neither parses
    strings nor rounds large integers. ``expected`` begins the error for anything else. If
    ``fill`` is given, it stands in for each masked entry.
    """
    is_array = hasattr(values, "__array__")
    if has_arrow_nulls(values):
        values = values.to_pylist()
        is_array = False
    if not is_array:
        if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
            raise TypeError(f"{expected}, not {type_name(values)}.")
        values = list(values)
        if values and is_pandas(values[0], "Series"):  # NumPy would drop the labels of these rows
            raise TypeError(f"{expected}, not a list of Series. Pass pd.DataFrame(rows).")
    if fill is not None:
        values = without_masks(values, fill)
    return np.asarray(values) if is_array else np.array(values, object)


def checked_numbers(
    values: Array, least: float, most: float, error_for: Callable[[int, Any], Exception]
) -> Array:
    """Return the values with a real dtype, and without a copy if they have one.

    Raise ``error_for(flat index, value)`` if a value is no number from ``least`` to ``most``.
    """
    numbers: Array | None = values
    if not np.can_cast(values.dtype, np.float64):
        converted = as_lengths(list(values.flat))
        numbers = None if converted is None else converted.values.reshape(values.shape)
    if numbers is None:
        index = next(i for i, value in enumerate(values.flat) if as_lengths([value]) is None)
    elif least <= float(numbers.min(initial=0)) and float(numbers.max(initial=0)) <= most:
        return numbers  # NaN fails that test too
    else:
        floats = numbers.astype(np.float64)
        index = int(np.argmin((least <= floats) & (floats <= most)))
    value = values.flat[index]
    is_plain = isinstance(value, np.generic) and value.dtype.kind in "biufU"
    raise error_for(index, value.item() if is_plain else value)


def without_masks(values: Any, fill: float) -> Any:
    """Put ``fill`` in place of the masked entries, also in nested lists and tuples.

    NumPy drops the masks of the rows from which it makes an array, and shows the hidden values.

    >>> without_masks([[np.ma.masked, 2], np.ma.masked_equal([3, 4], 4)], 0)
    [[0, 2], array([3, 0])]
    """
    if values is np.ma.masked:
        return fill
    if isinstance(values, np.ma.MaskedArray):
        entries = values.data if values.dtype.kind in "biuf" else values.data.astype(object)
        return np.where(np.ma.getmaskarray(values), fill, entries)
    if isinstance(values, list | tuple):
        types = set(map(type, values))
        if any(issubclass(each, list | tuple | np.ma.MaskedArray) for each in types):
            return [without_masks(value, fill) for value in values]
    return values


def int_bytes(values: Array) -> bytes:
    return values.astype("<i4").tobytes()


def float_bytes(values: Floats) -> bytes:
    return values.astype("<f8").tobytes()


def ints_from(stored: bytes) -> Ints:
    return np.frombuffer(stored, "<i4").astype(np.int32)


def floats_from(stored: bytes) -> Floats:
    return np.frombuffer(stored, "<f8").astype(np.float64)
