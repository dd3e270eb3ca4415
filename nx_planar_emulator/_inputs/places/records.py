"""The attributes in which the new edges of a NetworkX graph record what was done to them.

Unlike the attributes of a graph, those of its edges survive a trip through a table. A record is the
text of a list, which any file can hold, and its name is short enough for a shapefile.
"""

from collections.abc import Hashable, Iterable
from typing import Any

#: These attributes are split or else left off the pieces, so they never need to be looked up.
USUAL_LENGTHS = ("length", "travel_time", "weight")
#: The edges that a piece has come from, in the order of the calls, each as a tuple of strings.
PIECE_OF = "piece_of"
#: The names of the attributes that were split, and of those that can no longer be added up.
WAS_SPLIT = "was_split"
NOT_SPLIT = "not_split"
#: This is True on a connector. OSMnx reads it back from a file as text.
CONNECTOR = "connector"


def as_record(names: Iterable[Hashable]) -> str:
    return repr(sorted(map(str, names)))


def recorded(names: Iterable[Hashable], records: Iterable[Any]) -> list[Hashable]:
    """Return the names that some record lists. OSMnx may have parsed a record, or merged several.

    >>> recorded(["toll", "tolls", "lanes"], ["['name', 'toll']", ["lanes"], float("nan")])
    ['toll', 'lanes']
    """
    text = "".join(set(map(str, records)))
    return [name for name in names if repr(str(name)) in text]


def why_not_summable(name: Hashable) -> str:
    """Finish a sentence that begins with the name of an attribute or a column."""
    return (
        "was copied to each piece of an edge by attach_points, or left off its connectors, so its "
        f"sums would be wrong. Name it in split=[{name!r}], and in connectors if you pass those. "
        "If each piece has since got a value of its own, store that under another name."
    )
