"""What is known about the distances in a graph before any of them is computed.

The traits decide which type a result has, whether one direction can stand for both, and which
tolerances of ``tolerances.py`` apply. Where sums are exact, every tolerance is 0.
"""

from typing import NamedTuple

from .tolerances import EXACT_LIMIT, FLAT_SHARE, ROUNDING, TIE


class Traits(NamedTuple):
    """The properties that all distances in one graph share."""

    is_integral: bool  # the user gets the distances as ints
    is_symmetric: bool  # the distance from u to v equals that from v to u
    rounds: bool  # sums of lengths may be rounded, and so depend on the order of their terms
    bound: float  # no finite distance is larger than this
    is_signed: bool = False  # these are sums of another edge value, which may be negative
    # The relative error that the user's lengths have from being stored as float32 or float16. It is
    # the machine epsilon of that type, and 0 for every other type.
    precision: float = 0.0

    @property
    def sides(self) -> int:
        """The number of directions that must be computed separately."""
        return 1 if self.is_symmetric else 2

    @property
    def may_overflow(self) -> bool:
        """Whether an integer distance may be too large for a float64 to hold exactly."""
        return self.is_integral and self.bound >= EXACT_LIMIT

    @property
    def tie_tolerance(self) -> float:
        """The relative difference up to which two paths tie, so that either may be dropped."""
        return TIE if self.rounds else 0.0

    @property
    def rounding_tolerance(self) -> float:
        """The relative amount by which two computations of one distance may differ."""
        return ROUNDING if self.rounds else 0.0

    @property
    def negligible(self) -> float:
        """The greatest length of a cycle that rounding could hide in a shortest walk."""
        if not self.rounds:
            return 0.0  # even if the bound is infinite
        return self.rounding_tolerance * self.bound

    @property
    def flat_share(self) -> float:
        """An arc that adds at most this share to a distance may lie on a cycle of tight arcs."""
        return FLAT_SHARE if self.rounds or self.may_overflow else 0.0

    @property
    def longest_flat(self) -> float:
        """The greatest length of an arc that adds at most `flat_share` to some distance."""
        return self.flat_share * self.bound if self.flat_share else 0.0

    @property
    def needs_mirroring(self) -> bool:
        """Whether rounding can make two distances differ that symmetry says are equal."""
        return self.is_symmetric and self.rounds

    def widened_cutoff(self, cutoff: float) -> float:
        """Return the largest computed distance that counts as within ``cutoff``.

        This is the one rule for cutoffs: a distance that equals one up to rounding is within it.
        That covers the rounding of our sums, and the rounding of the lengths to the user's type.
        """
        return cutoff * (1 + self.rounding_tolerance + self.precision)


def hop_traits(n: int) -> Traits:
    """Return the traits of the hop counts in an undirected graph with ``n`` vertices."""
    return Traits(is_integral=True, is_symmetric=True, rounds=False, bound=n - 1)
