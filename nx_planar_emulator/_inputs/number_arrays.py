"""Reading the arrays of numbers that users pass, such as trips and new lengths."""

import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from .._graph.arrays import Array
from .exceptions import type_name


def is_pandas(value: Any, class_name: str) -> bool:
    """Tell whether a value is an instance of this class of pandas, without importing pandas."""
    pandas = sys.modules.get("pandas")  # whoever holds such an object has imported this
    return pandas is not None and isinstance(value, getattr(pandas, class_name))


def has_default_labels(series: Any) -> bool:
    """Tell whether the labels of a pandas Series are just its positions."""
    labels = series.index
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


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
    if fill is not None:
        values = without_masks(values, fill)
    return np.asarray(values) if is_array else np.array(values, object)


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
