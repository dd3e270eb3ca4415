"""The one rule by which values are matched to their *items*: nodes, pairs of nodes, or edges.

1. What has no labels goes by position: a list, an array, a column of Polars or Arrow.
2. The keys of a mapping name the items.
3. The labels of a pandas Series have up to three readings:

   - They name the items, as keys do.
   - They are the labels of the items' rows, if the items came in a pandas Series or table.
   - They are mere positions, if they are the default labels: 0, 1, 2, ... without a name.

   One reading must fit, and all that are possible must give each item the same value. Positions
   fit only a list of nodes from the same call, since no other order is the caller's own. Rows are
   possible, though they do not fit, if the Series is shorter or longer and shares some of their
   labels.
   Two columns of one DataFrame are beyond doubt, and go row by row.
4. The labels of a table must name the items, in pandas, Polars and Arrow alike. No other possible
   reading may differ from that one.
5. Two Series of nodes that go pair by pair must have the same labels in the same order.
"""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._graph.arrays import Array, ints
from .conversion import as_array, is_pandas


class LabelError(nx.NetworkXError, ValueError):
    """The labels do not tell which item each value belongs to."""


class Reading(NamedTuple):
    """The item ``ids[i]`` gets the value at ``positions[i]``."""

    ids: Array
    positions: Array


class Items(NamedTuple):
    """What the values belong to."""

    name: str  # for messages, such as "targets"
    ids: Array  # a number for each item, in their order
    # Each function reads labels as names, or raises a `LabelError`. Its key is the sentence that
    # tells users how to ask for that reading.
    readers: Mapping[str, Callable[[Any], Reading]]
    rows: Any = None  # the labels of the items' rows: a pandas Index, a list, a range, or None
    owner: str = "table"  # for messages: what has those rows
    is_listed: bool = False  # the caller has listed the items, and without labels
    may_skip: bool = False  # some items may go without a value


def matched(values: Any, argument: str, items: Items, fill: float | None) -> tuple[Array, Array]:
    """Return the ids of the items that get a value, and those values, which are not yet checked.

    ``values`` is anything but a mapping. ``fill`` stands in for masked entries.
    """
    expected = f"{argument} must have one number for each of the {len(items.ids):,} {items.name}"
    array = as_array(values, expected, fill)
    if is_pandas(values, "Series"):
        reading = _read_series(values, array, argument, items)
        return reading.ids, array[reading.positions]
    if array.shape != items.ids.shape:
        raise ValueError(f"{expected}, but has the shape {array.shape}.")
    return items.ids, array


def _read_series(series: Any, values: Array, argument: str, items: Items) -> Reading:
    labels = series.index
    if is_pandas(items.rows, "Index") and labels.is_(items.rows):
        return Reading(items.ids, np.arange(len(labels)))
    fitting = {}
    faults = []
    for way_out, read_names in items.readers.items():
        try:
            fitting[way_out] = read_names(labels)
        except LabelError as error:
            faults.append(str(error))
    possible = dict(fitting)

    is_full = len(labels) == len(items.ids)
    by_row = _by_row(labels, items)
    if by_row is not None:
        aligned = f"{argument}.reindex({items.owner}.index).to_numpy()"
        way_out = f"If they label the rows of the {items.owner}, pass {aligned}."
        if len(by_row.ids) == len(labels) and (is_full or items.may_skip):
            fitting[way_out] = possible[way_out] = by_row
        elif not is_full:
            possible[way_out] = by_row

    in_order = f"If its values are in the order of the {items.name}, pass {argument}.to_numpy()."
    by_position = _by_position(labels, items)
    if by_position is not None:
        possible[in_order] = by_position
        if is_full and (items.is_listed or series.nunique(dropna=False) <= 1):
            fitting[in_order] = by_position

    if fitting and _agree(list(possible.values()), values):
        return next(iter(fitting.values()))
    cause = "can be read in ways that differ." if fitting else f"do not fit. {faults[0]}"
    ways_out = dict.fromkeys([*possible, in_order] if is_full else possible)
    raise LabelError(" ".join([f"The labels of {argument} {cause}", *ways_out]))


def read_axis(labels: Any, values: Array, names: list[Any], items: Items) -> Array:
    """Return the position of each of the items' ``names`` among the labels of a table's axis 0."""
    by_name = one_each(items.ids, names, items.name, labels, are_interchangeable=True)
    if is_pandas(labels, "Index"):
        others = _by_row(labels, items), _by_position(labels, items)
        possible = [each for each in others if each is not None and len(each.ids) == len(labels)]
        if not _agree([by_name, *possible], values):
            raise LabelError(f"They may be the {items.name}, or stand for their rows or positions.")
    return by_name.positions


def _by_row(labels: Any, items: Items) -> Reading | None:
    """Match the labels that are those of rows. Return None if there are none, or one repeats."""
    if items.rows is None:
        return None
    rows = items.rows if is_pandas(items.rows, "Index") else sys.modules["pandas"].Index(items.rows)
    if labels.equals(rows):
        return Reading(items.ids, np.arange(len(rows)))
    if labels.nlevels != rows.nlevels or not (labels.is_unique and rows.is_unique):
        return None
    positions = labels.get_indexer(rows)
    is_found = positions >= 0
    return Reading(items.ids[is_found], positions[is_found]) if is_found.any() else None


def _by_position(labels: Any, items: Items) -> Reading | None:
    """Read default labels as positions. Fewer than the items may be the first rows of a table."""
    positions = np.arange(len(labels))
    is_default = labels.name is None and labels.dtype.kind in "iu" and not labels.hasnans
    if not (is_default and np.array_equal(labels, positions)):
        return None
    may_be_head = items.may_skip and items.rows is not None and len(labels) < len(items.ids)
    if len(labels) == len(items.ids) or may_be_head:
        return Reading(items.ids[: len(labels)], positions)
    return None


def _agree(readings: list[Reading], values: Array) -> bool:
    """Tell whether all readings give the same values to the same items."""
    first, *others = readings
    as_frame = sys.modules["pandas"].DataFrame  # unlike NumPy, it can compare missing values
    for other in others:
        if all(map(np.array_equal, first, other)):
            continue
        first_order = first.ids.argsort(kind="stable")
        other_order = other.ids.argsort(kind="stable")
        if not np.array_equal(first.ids[first_order], other.ids[other_order]):
            return False
        first_values = as_frame(values[first.positions[first_order]])
        if not first_values.equals(as_frame(values[other.positions[other_order]])):
            return False
    return True


def positions_of(labels: Any, names: list[Any]) -> Array:
    """Return the position of each name among the labels, or -1.

    Labels may repeat only if they are the names themselves, in their order.
    """
    labels = list(labels)
    with suppress(TypeError):  # the missing value of pandas cannot be compared
        if labels == names:
            return np.arange(len(names))
    position_of: dict[Any, int] = {}
    for position, label in enumerate(labels):
        if position_of.setdefault(label, position) != position:
            raise LabelError(
                f"Node {label!r} occurs more than once. To add up its values in a Series, pass "
                "series.groupby(series.index).sum()."
            )
    return np.array([position_of.get(name, -1) for name in names], np.intp)


def one_each(
    ids: Array, names: list[Any], role: str, labels: Any, are_interchangeable: bool = False
) -> Reading:
    """Read labels that are the ``names`` in any order, so that no value is lost or used twice.

    Names that repeat must keep their order, unless items with one name ``are_interchangeable``.
    """
    code_of = {name: code for code, name in enumerate(names)}
    wanted = ints([code_of[name] for name in names])
    given = ints([code_of.get(label, -1) for label in labels])
    is_given = np.isin(wanted, given)
    if not is_given.all():
        raise LabelError(f"They lack {names[is_given.argmin()]!r}, which is among the {role}.")
    if not np.array_equal(np.sort(wanted), np.sort(given)):
        raise LabelError(f"They must be the {len(names):,} {role}, and nothing else.")
    if len(code_of) < len(names) and not (are_interchangeable or np.array_equal(wanted, given)):
        raise LabelError(f"The {role} repeat, so the labels must keep their order.")
    positions = np.empty(len(names), np.intp)
    positions[wanted.argsort(kind="stable")] = given.argsort(kind="stable")
    return Reading(ids, positions)


def row_labels(nodes: Any) -> Any:
    """Return the index of a Series of nodes, or None for any other collection."""
    return nodes.index if is_pandas(nodes, "Series") else None


def labels_differ(sources: Any, targets: Any) -> bool:
    """Tell whether these are two Series whose labels do not pair them as their positions do."""
    are_series = is_pandas(sources, "Series") and is_pandas(targets, "Series")
    return are_series and not sources.index.equals(targets.index)


def require_same_labels(sources: Any, targets: Any) -> None:
    if labels_differ(sources, targets):
        raise LabelError(
            "The sources and the targets go pair by pair, but they are Series whose labels differ. "
            "To pair them by their labels, pass targets.loc[sources.index]. To pair them by "
            "position, pass targets.to_numpy()."
        )


def plain_labels(labels: Any) -> range | list[Any] | None:
    """Return the labels of rows without their pandas Index, for a pickle."""
    if is_pandas(labels, "RangeIndex"):
        return range(labels.start, labels.stop, labels.step)
    return labels.tolist() if is_pandas(labels, "Index") else labels
