"""The labels of a table's rows, by which a pandas Series is matched to them."""

import sys
from typing import Any

import numpy as np

from ..._graph.arrays import Ints, indices, ints
from ..number_arrays import has_default_labels, is_pandas


class RowLabels:
    """The table's pandas index. A table that has none is labelled by its row numbers."""

    def __init__(self, labels: Any) -> None:
        if is_pandas(labels, "RangeIndex"):
            labels = range(labels.start, labels.stop, labels.step)
        self._labels = labels  # a range, a list, or a pandas Index, which cannot change

    def __len__(self) -> int:
        return len(self._labels)

    def plain(self) -> range | list[Any]:
        """Return the labels without their pandas Index. Each stays the object that it is."""
        return self._labels if isinstance(self._labels, range | list) else self._labels.tolist()

    def select(self, positions: Ints) -> "RowLabels":
        if isinstance(self._labels, range | list):
            return RowLabels([self._labels[position] for position in positions.tolist()])
        return RowLabels(self._labels[positions])

    def could_be_edges(self) -> bool:
        """Tell whether the labels are triples, as OSMnx's are, and so look like ``(u, v, row)``."""
        return any(isinstance(label, tuple) and len(label) == 3 for label in self._labels[:1])

    def positions_of(self, series: Any) -> Ints | None:
        """Return the position of the row that each value of a Series belongs to.

        Return None if the labels do not say that beyond doubt.
        """
        index = self._labels
        if isinstance(index, range | list):
            index = sys.modules["pandas"].Index(index)
        if series.index.equals(index):
            return indices(len(index))
        # The labels 0, 1, 2, ... may be mere positions, as in a Series that was made from an array.
        # They are beyond doubt only if the table's first rows have the same labels.
        if has_default_labels(series) and not index[: len(series)].equals(series.index):
            return None
        if series.index.nlevels != index.nlevels:
            return None
        if not (index.is_unique and series.index.is_unique):
            return None
        positions = index.get_indexer(series.index)
        return ints(positions) if np.all(positions >= 0) else None
