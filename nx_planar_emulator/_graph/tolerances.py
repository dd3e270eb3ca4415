"""Every tolerance for floating-point lengths, each with its derivation.

One float64 addition is wrong by a relative 2**-53 at most, which is called the unit roundoff. A
sum of ``m`` positive lengths is therefore wrong by at most ``m`` unit roundoffs, and typically by
about ``sqrt(m)``. Two methods add the same lengths in different orders, so they need a tolerance
to recognise equal distances. All tolerances here are relative. None of them applies to integer
lengths, whose sums are exact below `EXACT_LIMIT`.
"""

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
