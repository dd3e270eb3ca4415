"""Reading the two columns of ids, and numbering the nodes in the order in which they appear.

Each column is first turned into one 64-bit *key* for each row, so that equal ids have equal keys.
Where both columns hold integers, those are the keys. No id passes through a float on the way,
because that would merge neighbouring ids of more than 53 bits.
"""

import sys
from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..._graph.arrays import Ints, Longs
from ..._graph.numbering import numbered
from ..conversion import is_pandas
from ..nodes import Node
from .columns import as_numpy, is_missing


class IdColumn(NamedTuple):
    name: Hashable
    values: Any  # as the user's table has them


def read_ends(source: IdColumn, target: IdColumn) -> tuple[list[Node], Ints, Ints]:
    """Check two columns of equal length. Return the id of each vertex, and each row's vertices."""
    source_keys = _integer_keys(source)
    target_keys = _integer_keys(target)
    if source_keys is not None and target_keys is not None:
        keys, vertices = numbered(np.column_stack([source_keys, target_keys]).ravel())
        ids = keys.tolist()
    else:
        id_of_key, both_keys = _distinct_objects(source, target)
        keys, vertices = numbered(both_keys.reshape(2, -1).T.ravel())
        given = np.asarray(id_of_key.take(keys), object).tolist()
        ids = _checked_ids(given, vertices, source.name, target.name)
    return ids, vertices[0::2].copy(), vertices[1::2].copy()


def _has_text_dtype(values: Any) -> bool:
    """Tell whether this is a pandas column of strings, objects or categories.

    pandas finds the distinct values of such a column faster than NumPy could convert it.
    """
    is_pandas_column = is_pandas(values, "Series") or is_pandas(values, "Index")
    return is_pandas_column and values.dtype.kind in "OU"


def _integer_keys(column: IdColumn) -> Longs | None:
    """Return the ids as int64, or None unless the column is numeric and they fit that type."""
    if _has_text_dtype(column.values):
        return None
    values = as_numpy(column.values)
    if values.dtype.kind == "f":
        is_exact = _is_exact_integer(values)
        if not is_exact.all():
            row = int(is_exact.argmin())
            _refuse(values[row], column.name, row)
        return values.astype(np.int64)
    is_too_large = values.dtype == np.uint64 and values.max(initial=0) >= 2**63
    return values.astype(np.int64) if values.dtype.kind in "iu" and not is_too_large else None


def _is_exact_integer(floats: Any) -> Any:
    """Tell whether floats are whole, and so small that no other integer would round to them."""
    limit = 2.0 ** (min(np.finfo(floats.dtype).nmant, 52) + 1)
    return (floats == np.floor(floats)) & (abs(floats) < limit)


def _distinct_objects(source: IdColumn, target: IdColumn) -> tuple[Any, Longs]:
    """Return the distinct ids, and the index among those of all sources, then of all targets."""
    try:
        if _has_text_dtype(source.values) and _has_text_dtype(target.values):
            pandas = sys.modules["pandas"]
            columns = [pandas.Series(column.values) for column in (source, target)]
            if columns[0].dtype != columns[1].dtype:  # pandas would join int64 and uint64 as floats
                columns = [column.astype(object) for column in columns]
            both = pandas.concat(columns)
            keys, ids = pandas.factorize(both, use_na_sentinel=False)
            return ids, keys.astype(np.int64, copy=False)
        objects = _as_objects(source) + _as_objects(target)
        key_of = {id_: key for key, id_ in enumerate(dict.fromkeys(objects))}
    except (TypeError, NotImplementedError):  # an id is a list, or the like
        for column in source, target:
            for row, value in enumerate(_as_objects(column)):
                if _plain_id(value) is None:
                    _refuse(value, column.name, row)
        raise
    keys = np.fromiter(map(key_of.__getitem__, objects), np.int64, len(objects))
    return np.fromiter(key_of, object, len(key_of)), keys


def _as_objects(column: IdColumn) -> list[Any]:
    values = as_numpy(column.values)
    # NumPy would list a date or a duration in nanoseconds as an int.
    return list(values) if values.dtype.kind in "mM" else values.tolist()


def _checked_ids(
    given: list[Any], vertices: Ints, source: Hashable, target: Hashable
) -> list[Node]:
    """Return the ids as plain ints or as plain strings, or raise for the first that is neither."""

    def first_place(vertex: int) -> tuple[Hashable, int]:
        row, is_target = divmod(int((vertices == vertex).argmax()), 2)  # two vertices to a row
        return (target if is_target else source), row

    ids: list[Any] = given
    kinds = set(map(type, ids))
    if not kinds <= {int, str}:
        ids = list(map(_plain_id, ids))
        if None in ids:
            _refuse(given[ids.index(None)], *first_place(ids.index(None)))
        kinds = set(map(type, ids))
    if str not in kinds:
        return ids
    if int in kinds:
        number, text = (next(id_ for id_ in ids if type(id_) is kind) for kind in (int, str))
        raise ValueError(
            f"The ids include the number {number} and the text {text!r}. A number and a text are "
            "never the same node, so read both columns with one type, as with dtype=str."
        )

    stripped = list(map(str.strip, ids))
    if not all(stripped):
        _refuse(None, *first_place(stripped.index("")))
    if stripped != ids and len(set(stripped)) < len(ids):
        text, _ = Counter(stripped).most_common(1)[0]
        raise ValueError(
            f"Several ids differ from {text!r} only by spaces. If they are one node, strip both "
            "columns, as with .str.strip() in pandas."
        )
    return ids


def _plain_id(value: Any) -> int | str | None:
    """Return an id as an int or a str, or None if it can be neither."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, float | np.floating):
        return int(value) if _is_exact_integer(np.asarray(value)) else None
    is_integer = isinstance(value, int | np.integer)
    return int(value) if is_integer and not isinstance(value, bool | np.timedelta64) else None


def _refuse(value: Any, name: Hashable, row: int) -> NoReturn:
    """Raise the error for a value that is no id."""
    if is_missing(value):
        raise ValueError(f"Column {name!r} has no id in row {row}. Drop such rows.")
    if isinstance(value, float | np.floating) and float(value).is_integer():
        raise ValueError(
            f"Column {name!r} has the id {value:.6g} in row {row}, but a float of that size has "
            "lost its last digits. Read the ids as integers, as with "
            f"pd.read_csv(file, dtype={{{name!r}: 'Int64'}}), which allows empty rows."
        )
    shown = value.item() if isinstance(value, np.floating | np.bool_) else value
    raise ValueError(
        f"Column {name!r} has {shown!r:.60} in row {row}, but an id must be an integer or a string."
    )
