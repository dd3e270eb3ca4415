"""Reading the columns of a table from pandas, Polars, Arrow or a mapping. None of them is imported.

Nobody knows yet which columns a call will use. So each is copied if it holds numbers. Of any other
column only the reason is kept, as the message for a call that asks for it.
"""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ..._graph.arrays import Array
from ..._runtime.workers import spans
from ..conversion import Lengths, array_lengths, as_lengths, has_arrow_nulls, is_pandas
from ..exceptions import type_name

#: The numbers in a column, or else the end of a sentence that begins with the column's name.
Column = Lengths | str

#: So many rows of a column of text are read, to find one that shows why it is text.
_TEXT_ROWS = 10_000
#: A text that a reader of CSV files takes for a number.
_NUMBER = re.compile(r"\s*[-+]?(inf|[\d.]+(e[-+]?\d+)?)\s*", re.IGNORECASE)
_TIME_TYPE = re.compile("date|time|duration", re.IGNORECASE)
_HOW_TO_CONVERT = "Convert the column, as with pd.to_numeric or .dt.total_seconds()."


class UserTable:
    """The user's table by name of column, for as long as it is being read."""

    def __init__(self, table: Any) -> None:
        self._columns: dict[Hashable, Any] = {}
        self._repeated: set[Hashable] = set()
        for name, column in _named_columns(table):
            if name in self._columns:
                self._repeated.add(name)
            self._columns[name] = list(column) if isinstance(column, Iterator) else column
        self._index = table.index if is_pandas(table, "DataFrame") else None

    def id_column(self, name: Hashable, argument: str) -> Any:
        """Return the column or the level of the index that the argument ``argument`` names."""
        levels = [] if self._index is None else list(self._index.names)
        if name in self._repeated or levels.count(name) > 1:
            raise ValueError(f"The table has several columns named {name!r}. Keep only one.")
        if name in self._columns:
            return self._columns[name]
        if self._index is not None and name is not None and name in levels:
            return self._index.get_level_values(levels.index(name))
        names = [*self._columns, *(level for level in levels if level is not None)]
        raise ValueError(no_such_column(name, argument, names))

    def index(self, sources: Any, targets: Any) -> Any:
        """Return the pandas index of the table, or None.

        A mapping has that of its first Series. The two columns of ids are looked at first.
        """
        if self._index is not None:
            return self._index
        for column in sources, targets, *self._columns.values():
            if is_pandas(column, "Series") and len(column) == count_values(sources):
                return column.index
        return None

    def record(self, name: str) -> list[str]:
        """Return a column that `attach_points` has written as text, or nothing if there is none."""
        column = self._columns.get(name)
        return list(map(str, _as_list(column))) if count_values(column) else []

    def copied(self, row_count: int, index: Any, ids: list[Hashable]) -> dict[Hashable, Column]:
        """Copy every column, except for those named in ``ids``."""
        copies: dict[Hashable, Column] = {}
        for name, column in self._columns.items():
            if name in ids:
                copies[name] = "holds the ids of nodes, and no values of edges."
            elif name in self._repeated:
                copies[name] = "occurs several times in the table. Keep only one."
            else:
                copies[name] = why_no_column(column, row_count, index) or _copied(column)
        return copies


def _named_columns(table: Any) -> Iterable[tuple[Hashable, Any]]:
    if is_pandas(table, "DataFrame") or isinstance(table, Mapping):
        return table.items()
    if hasattr(type(table), "column_names"):  # Arrow
        return zip(table.column_names, table.columns, strict=True)
    if hasattr(type(table), "get_columns"):  # Polars
        return ((column.name, column) for column in table.get_columns())
    raise TypeError(
        "table must be a DataFrame of pandas or Polars, an Arrow table, or a mapping of names to "
        f"arrays, not {type_name(table)}."
    )


def no_such_column(name: Hashable, argument: str, names: list[Hashable]) -> str:
    """Make the message for a name that is not among ``names``. It lists the first of those."""
    listed = ", ".join(map(repr, names[:30])) or "none"
    message = f"The table has no column {name!r} for {argument}. Its columns are {listed}."
    separator = re.search("[;\t,|]", str(names[0])) if len(names) == 1 else None
    return f"{message} Read the file with sep={separator[0]!r}." if separator else message


def count_values(column: Any) -> int:
    """Return the length of a column, or 0 for an object that has none."""
    return len(column) if hasattr(column, "__len__") else 0


def why_no_column(column: Any, row_count: int, index: Any) -> str | None:
    """Say why ``column`` does not fit beside the column of sources, or None if it does."""
    is_flat = getattr(column, "ndim", 1) == 1 and hasattr(column, "__len__")
    if not is_flat or isinstance(column, str | bytes | Mapping | set | frozenset):
        return f"is no list of values, but a {type_name(column)} of another shape."
    if len(column) != row_count:
        return f"has {len(column):,} values, but the table has {row_count:,} rows."
    if is_pandas(column, "Series") and index is not None and not column.index.equals(index):
        return "has other labels than another Series. Pass pd.DataFrame(table), to align them."
    return None


def as_numpy(column: Any) -> Array:
    """Return a column as a flat array. Python's values stay the objects that they are."""
    if isinstance(column, np.ma.MaskedArray) and np.ma.is_masked(column):
        return np.fromiter(column.tolist(), object, len(column))  # a masked entry becomes None
    if hasattr(column, "__array__") and _converts_faithfully(column):
        return np.asarray(column)
    return np.fromiter(_as_list(column), object, len(column))


def _converts_faithfully(column: Any) -> bool:
    """Tell whether ``np.asarray`` is known to give the column's values, and in little memory."""
    if type(column).__module__.startswith("polars"):  # it pads strings, and has wider integers
        return column.dtype.is_numeric() and "128" not in str(column.dtype)
    if hasattr(getattr(column, "dtype", None), "pyarrow_dtype"):  # Arrow inside pandas
        return not column.hasnans
    return not has_arrow_nulls(column)


def _as_list(column: Any) -> list[Any]:
    for method in "to_pylist", "to_list":
        if hasattr(column, method):
            return getattr(column, method)()
    return list(column)


def is_missing(value: Any) -> bool:
    """Tell whether a value is None, NaN, masked, or one of the missing values of pandas."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float | np.floating) and bool(np.isnan(value))


def _copied(column: Any) -> Column:
    """Copy the numbers of a column, or say why it has none.

    A column whose first value is no number is refused at once, which saves converting the rest.
    """
    # Python cannot hold every date and duration that a table can, so those are told by their type.
    dtype = str(getattr(column, "dtype", getattr(column, "type", "")))
    if _TIME_TYPE.search(dtype):
        return f"has the type {dtype:.60}, which holds no numbers. {_HOW_TO_CONVERT}"
    if len(column) == 0:
        return Lengths(np.empty(0), is_integral=True)
    values = _first_values(column, 1)
    if as_lengths(values) is not None:
        array = as_numpy(column)
        numbers = array_lengths(array)
        if numbers is not None:
            return numbers
        values = list(array)
    elif isinstance(values[0], str):  # one bad value makes a whole column of a file text
        for row, text in enumerate(_first_values(column, _TEXT_ROWS)):
            if isinstance(text, str) and not _NUMBER.fullmatch(text):
                advice = " Read the file with decimal=',' or thousands=','." if "," in text else ""
                return f"has {text!r:.60} in row {row}, which is no number.{advice}"
    span = next(span for span in spans(len(values), 1000) if as_lengths(values[span]) is None)
    row = next(row for row in range(span.start, span.stop) if as_lengths([values[row]]) is None)
    if is_missing(values[row]):
        return f"has no value in row {row}. Fill in the missing values, or drop those rows."
    return f"has {values[row]!r:.60} in row {row}, which is no number. {_HOW_TO_CONVERT}"


def _first_values(column: Any, count: int) -> list[Any]:
    if hasattr(column, "iloc"):
        return _as_list(column.iloc[:count])
    if hasattr(column, "to_pylist") or hasattr(column, "to_list"):
        return _as_list(column[:count])
    return list(islice(column, count))
