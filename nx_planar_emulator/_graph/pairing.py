"""Building a graph from darts that know their edge, but not their head."""

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Ints, Longs

UNPAIRED = -1


def heads_by_edge(tail: Ints, edge: Longs) -> Ints | None:
    """Return each dart's head: the tail of the other dart with the same ``edge`` key.

    A dart whose key is unique gets `UNPAIRED`. Return None if three darts share a key.
    """
    head = np.full(len(tail), UNPAIRED, np.int32)
    table = np.zeros(2 ** (len(tail) + 1).bit_length(), np.int32)
    return head if _pair(tail, edge, table, head) else None


@kernel
def _pair(tail: Ints, edge: Longs, table: Ints, head: Ints) -> bool:
    mask = len(table) - 1
    for dart, key in enumerate(edge):
        # Keys are addresses. Those of one page stay together in the table, and so in the cache.
        place = (((key >> 12) * 0x9E3779B1 >> 8) + (key >> 5 & 127)) & mask
        while table[place] != 0 and edge[table[place] - 1] != key:
            place = (place + 129) & mask
        other = table[place] - 1
        if other < 0:
            table[place] = dart + 1
        elif head[other] == UNPAIRED:
            head[dart], head[other] = tail[other], tail[dart]
        else:
            return False
    return True
