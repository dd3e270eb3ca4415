"""How floats tie whose errors exceed the rounding of float64.

Such errors come from float32 or float16, or from the coordinates that the lengths were computed
from. A wider tolerance for all graphs would make paths on a mesh tie by chance. So both rules here
apply only where the lengths take few values, as on a grid, which is where real ties are common.
"""

import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats, distinct
from ..._graph.tolerances import COORDINATE_NOISE, EQUAL_WITHIN, ZERO_IN_TIES
from .distance_bounds import distance_bound
from .refusals import LengthError
from .zero_lengths import most_zeros

#: Among up to so many distinct lengths, two paths seldom come close by chance.
FEW_LENGTHS = 128
#: Rounded coordinates give one length at most so many errors that occur only once.
MOST_SINGLE_ERRORS = 16


def tie_tolerance(network: Network) -> float:
    """Return the share by which two paths may differ and still tie."""
    graph = network.forward()
    precision = network.traits.precision
    if precision == 0 or len(distinct(graph.length)) > FEW_LENGTHS:
        return EQUAL_WITHIN
    # Neither a tie nor the lengths that stand for a path's zeros may outweigh a whole arc.
    blur = precision * distance_bound(network) * ZERO_IN_TIES * (1 + most_zeros(graph))
    is_sharp = blur < graph.length.min(initial=np.inf, where=graph.length > 0)
    return precision if is_sharp else EQUAL_WITHIN


def without_noise(network: Network, lengths: Floats) -> Floats:
    """Lower each length to the least that differs from it only by `COORDINATE_NOISE`.

    That is done if it at least halves the number of distinct lengths. Rounded coordinates yield the
    same few errors again and again. Differences that do not repeat may be meant. Many of those are
    refused, and a few stay as they are.
    """
    values, counts = np.unique(network.links().weight, return_counts=True)
    is_least = np.diff(values, prepend=-np.inf) > COORDINATE_NOISE * values
    group = is_least.cumsum() - 1
    least = values[is_least][group]
    excess = values - least
    is_narrow = np.all(excess <= COORDINATE_NOISE * values)
    is_within_ties = np.all(excess <= EQUAL_WITHIN / 10 * values)
    if is_within_ties or not is_narrow or 2 * np.count_nonzero(is_least) > len(values):
        return lengths
    if np.bincount(group, counts == 1).max() > MOST_SINGLE_ERRORS:
        raise LengthError(
            network,
            int(np.flatnonzero(network.forward().length == values[excess.argmax()])[0]),
            "and many lengths differ from others only after their eighth digit. Betweenness cannot "
            "tell whether that is noise. Round the lengths to the precision that they really have, "
            "as in round(length, 3), since short decimals and integers are compared exactly.",
        )
    if 2 * np.count_nonzero(counts == 1) > counts.sum():
        return lengths
    position = values.searchsorted(lengths).clip(max=len(values) - 1)
    return np.where(values[position] == lengths, least[position], lengths)  # loops stay as they are
