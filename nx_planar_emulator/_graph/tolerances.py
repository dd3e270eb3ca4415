"""Every tolerance for floating-point lengths, and the `Traits` of a graph that say which apply.

One float64 addition is wrong by a relative 2**-53 at most, which is called the unit roundoff. A
sum of ``m`` positive lengths is therefore wrong by at most ``m`` unit roundoffs, and typically by
about ``sqrt(m)``. Two methods add the same lengths in different orders, so they need a tolerance
to recognise equal distances. All tolerances here are relative. None of them applies to integer
lengths, whose sums are exact below `EXACT_LIMIT`.
"""

from typing import NamedTuple

#: float64 has 53 significant bits. It holds every integer below this limit, so such sums are exact.
EXACT_LIMIT = 2**53

#: Two sums tie if they differ by no more than this, and either path may then be dropped. It is 128
#: unit roundoffs: the typical error of a sum of 128**2, or about 16,000, lengths. A missed tie
#: costs only a needless arc, whereas a false one lengthens a distance, so this value is tight.
TIE = 2.0**-46

#: Two computations of one distance differ by less than this. It allows for 700 ties of size `TIE`
#: along one path, or for the worst case of rounding in a sum of 90,000 lengths.
ROUNDING = 1e-11

#: Betweenness counts two paths as equally short if they differ by no more than this. There a missed
#: tie changes the result, so the value covers the worst case of rounding in a sum of 9,000 lengths.
EQUAL_WITHIN = 1e-12

#: A length below this share of a distance may vanish in a tie. A path on the hierarchy is judged in
#: a few parts, each with the allowance `EQUAL_WITHIN`, so this is a small multiple of that.
LOST_IN_SUM = 4 * EQUAL_WITHIN

#: Among float lengths, a length of 0 counts as this many times the tolerance for ties at the
#: longest distance. That is twice `LOST_IN_SUM`, and so too much to vanish in a tie.
ZERO_IN_TIES = 8

#: A float length is huge if it is this many times an ordinary one. Up to there, `EQUAL_WITHIN` of
#: it is at most a millionth of an ordinary length, as it is on a path of a million ordinary arcs.
HUGE_RATIO = 1e6

#: Projected coordinates reach 1e7 metres, where floats are 2e-9 apart. So two equal lengths of a
#: metre or more, if computed from such coordinates, differ by less than this.
COORDINATE_NOISE = 1e-8

#: A length stands for a decimal if it is this close to it. That is 16 unit roundoffs, which covers
#: a sum of a few dozen decimals, such as the length of a street that was joined from its pieces.
DECIMAL_NOISE = 2.0**-49

#: That holds only while `DECIMAL_NOISE` is at most this share of the decimal's last place, so up to
#: 11 digits. A float that is no decimal then passes for one with a chance of 1 in 2,000 at most.
DECIMAL_CHANCE = 2.0**-12

#: Polishing takes an arc to be flat if it adds at most this share to a distance. Any other tight
#: arc gains more than a million arcs can lose by `TIE`, so it is on no cycle of tight arcs.
FLAT_SHARE = 2**20 * TIE

#: ``verify_emulator`` accepts this difference. Each stage of an emulator's construction may add
#: `ROUNDING` to a distance, and this allows for a hundred stages.
VERIFIED_WITHIN = 1e-9


class Traits(NamedTuple):
    """What all distances in one graph share. Where sums are exact, every tolerance is 0."""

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
        return ROUNDING * self.bound if self.rounds else 0.0  # even if the bound is infinite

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
