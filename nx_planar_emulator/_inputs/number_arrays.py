"""Reading the arrays of numbers that users pass, such as trips and new lengths."""

import sys
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from .._graph.arrays import Array
from .conversion import as_lengths, fits_floats
from .exceptions import type_name

#: The largest finite number.
LARGEST = sys.float_info.max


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
    if not fits_floats(values):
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
