"""Turning lengths that are short decimals into integers, whose sums tie exactly."""

import numpy as np

from ..._graph.arrays import Floats
from ..._graph.tolerances import DECIMAL_CHANCE, DECIMAL_NOISE, EXACT_LIMIT
from ..._graph.weighted import median_length
from .distance_bounds import longest_path_bound

#: A float holds the powers of ten up to this one exactly.
_MOST_DECIMAL_PLACES = 22
#: Every integer below this has at most 15 digits, and so survives the way through a decimal float.
_SIXTEEN_DIGITS = 1e15
#: A scale is tried on this many lengths first, since most wrong scales fail on any length.
_FIRST_LENGTHS = 100


def decimal_scale(lengths: Floats, n: int, precision: float = 0.0) -> float | None:
    """Return the least power of ten that turns all finite lengths into integers, if there is one.

    Also return None if a path in a graph of ``n`` vertices might, so scaled, reach `EXACT_LIMIT`.
    ``precision`` is as in `Traits`.

    >>> decimal_scale(np.array([0.5, 0.25, 0.1 + 0.2]), 4)
    100.0
    >>> decimal_scale(np.array([1 / 3, 1.0]), 4) is None
    True
    """
    lengths = lengths[lengths < np.inf]
    longest_path = longest_path_bound(lengths, n)
    # Where the error of a narrow type nears the last place, any length would pass for a decimal.
    typical_error = precision * median_length(lengths) if precision else 0.0
    for places in range(_MOST_DECIMAL_PLACES + 1):
        scale = float(10**places)
        if longest_path * scale >= EXACT_LIMIT or typical_error * scale > 0.25:
            break
        if all(
            _are_decimals(part, scale, precision) for part in (lengths[:_FIRST_LENGTHS], lengths)
        ):
            return scale
    return None


def _are_decimals(lengths: Floats, scale: float, precision: float) -> bool:
    """Tell whether each length stands for a whole number of units of ``1 / scale``.

    A length does so if parsing such a decimal of at most 15 digits gives exactly that float. It
    also does so if it is off only by the rounding of a short computation, such as ``0.1 + 0.2``,
    or by the precision of its narrow type.
    """
    scaled = lengths * scale
    whole = np.rint(scaled)
    if precision > 0:
        return bool(np.all(abs(scaled - whole) <= precision * scaled))
    is_parsed = whole / scale == lengths
    if scale > 1:
        is_long = whole >= _SIXTEEN_DIGITS
        is_parsed[is_long] &= whole[is_long] % 10 == 0  # a trailing 0 is no digit of the decimal
    allowed_error = DECIMAL_NOISE * scaled
    is_computed = (abs(scaled - whole) <= allowed_error) & (allowed_error <= DECIMAL_CHANCE)
    return bool((is_parsed | is_computed).all())
