"""The exponential of a whole vector, for which processors have no instruction.

Write ``x = k * log(2) + r``, with a whole ``k`` and ``|r| <= log(2) / 2``. Then ``exp(x)`` is
``2**k * exp(r)``. The first factor only sets the exponent of a float. For the second, ``r`` is so
small that a few terms of Taylor's series give every digit.

References
----------
William J. Cody and William Waite. "Software Manual for the Elementary Functions." Prentice-Hall,
1980.
"""

import math

from .kernels import kernel
from .lanes import Lanes, broadcast, power_of_two, where

#: Near this argument the result falls below the smallest float that has all its digits.
_LOWEST_ARGUMENT = -708.0
#: A float of this size has no fraction. So adding it, and taking it off again, rounds a number.
_ROUNDER = 1.5 * 2.0**52
#: log(2), in two parts. The first has so few bits that its product with ``k`` is exact.
_LOG_2_HIGH = 355 / 512
_LOG_2_LOW = -2.1219444005469057e-4
_INVERSE_LOG_2 = 1 / math.log(2)
#: The coefficients of the series, from the highest power down.
_TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))


@kernel
def exponential(arguments: Lanes) -> Lanes:
    """Return ``exp(x)`` in each lane, for ``x <= 0``. An ``x`` of NaN or below -708 gives 0."""
    x = where(arguments > _LOWEST_ARGUMENT, arguments, _LOWEST_ARGUMENT)
    k = (x * _INVERSE_LOG_2 + _ROUNDER) - _ROUNDER
    r = (x - k * _LOG_2_HIGH) - k * _LOG_2_LOW
    series = broadcast(0.0)
    for coefficient in _TAYLOR:
        series = series * r + coefficient
    return where(x > _LOWEST_ARGUMENT, series * power_of_two(k), 0.0)
