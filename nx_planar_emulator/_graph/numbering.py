"""Numbering the distinct values of an array from 0, in the order of their first appearance."""

import numpy as np

from .._runtime.kernels import kernel
from .._runtime.workers import spans
from .arrays import Index, Ints, Longs

#: One kernel call numbers this many values.
CALL_VALUES = 2**18
#: The hash table holds ``number + 1``, so that it can start as zeros, which are cheap to allocate.
_EMPTY = 0
#: This is 2**64 over the golden ratio. The top bits of a product with it depend on all bits.
_SCATTER = np.uint64(0x9E37_79B9_7F4A_7C15)


def numbered(values: Longs) -> tuple[Longs, Ints]:
    """Return the distinct values, and the index among those of each value, in expected linear time.

    >>> [part.tolist() for part in numbered(np.int64([70, -5, 70, 12]))]
    [[70, -5, 12], [0, 1, 0, 2]]
    """
    found = np.empty(len(values), np.int64)
    numbers = np.empty(len(values), np.int32)
    count = 0
    bits = 0
    table = np.zeros(1, np.int32)
    for span in spans(len(values), CALL_VALUES):
        # The table stays at most half full, and no larger, so that it fits in the cache if it can.
        most_found = count + span.stop - span.start
        if 2 * most_found > len(table):
            bits = most_found.bit_length() + 1
            table = np.zeros(2**bits, np.int32)
            for old in spans(count, CALL_VALUES):  # each old value gets its old number again
                unused = np.empty_like(numbers[old])
                _number_values(found[old], bits, table, found, old.start, unused)
        count = _number_values(values[span], bits, table, found, count, numbers[span])
    return found[:count].copy(), numbers


@kernel
def _number_values(
    values: Longs, bits: int, table: Ints, found: Longs, count: int, numbers: Ints
) -> int:
    """Fill ``numbers``, append the new values to ``found[:count]``, and return the new count.

    ``table`` is a hash table of ``2**bits`` slots, in which a collision moves on to the next slot.
    """
    for index, value in enumerate(values):
        slot = Index((np.uint64(value) * _SCATTER) >> np.uint64(64 - bits))
        while table[slot] != _EMPTY and found[table[slot] - 1] != value:
            slot = Index((slot + 1) & (len(table) - 1))
        if table[slot] == _EMPTY:
            found[count] = value
            count += 1
            table[slot] = count
        numbers[index] = table[slot] - 1
    return count
