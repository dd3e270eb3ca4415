"""What each arc of the hierarchy stands for in the graph, so that unpacking has nothing to search.

An arc of the hierarchy is an original arc of the graph, or a shortcut. A shortcut has two *halves*,
which meet at its middle, and each half is again an original arc or a shortcut. Perfect
customization may have dropped a half in favour of a detour that ties with it. So this module keeps
its own table, of all candidate arcs that the kept arcs need, and gives each of them a *code*:

- A code ``c`` from 0 to ``m - 1`` is arc ``c`` of the graph, where a path takes it upward.
- Shortcut ``i`` has the code ``m + i``, and ``halves[i]`` holds the codes of its two halves.
- A negative code ``~c`` is a way down. The downward side of the hierarchy is the upward side of the
  *reversed* graph, so ``c`` is a code in the reversed graph, and the path takes it backward.

For ``c < m``, the code ``~c`` is thus the graph's arc ``inward[c]``. In a directed graph that arc
has nothing to do with the graph's arc ``c``. If the graph has the arcs 0 → 2 and 1 → 0, in this
order, then the reversed graph has 0 → 1 and 2 → 0. So ``inward`` is [1, 0], and ``~0`` is the arc
1 → 0. A symmetric graph is its own reverse. There ``~c`` is the opposite of ``c``, and one table
serves both directions.

A shortcut first goes down to its middle and then up. Its first half is therefore always a negative
code, and its second half is not. One pass from the root down finds the halves of each needed arc,
by a binary search. A second pass, from the leaves up, hands out the codes.

Examples
--------
The square of ``hierarchy.py`` is symmetric. Say that its arc 0 leads from rank 0 to rank 2, and its
original arc 1 from rank 0 to rank 3. With ``m = 8``, the shortcut from rank 2 to rank 3 has the
code 8, and ``halves[0]`` is ``[~0, 1]``: arc 0 backward, and then arc 1. The way from rank 3 to
rank 2 has the code ``~8``. It unpacks to the same halves, swapped and reversed: ``[~1, 0]``.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Index, Ints, Longs, distinct, indices, joined
from ...._runtime.kernels import kernel
from ...._runtime.workers import Workers
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .hierarchy import Hierarchy
from .subtree_tasks import VERTEX_WORK, Stages, divide_into_stages, walk_down, walk_up

#: A candidate arc takes as long here as this many additions.
ARC_WORK = 200


class ArcsToUnpack(NamedTuple):
    """Some candidate arcs, with all that their unpacking needs of a customization."""

    tree: EliminationTree
    middles: Ints  # as in `BasicCustomization`
    is_wanted: Bools  # side, candidate arc -> whether it is one of them


class Shortcuts(NamedTuple):
    """The table for unpacking."""

    up: Ints  # upward arc of the hierarchy -> its code
    down: Ints  # downward arc of the hierarchy -> its code, which is to be taken backward
    inward: Ints  # original arc of the reversed graph -> the arc of the graph that it reverses
    halves: Ints  # shortcut -> two codes; a half that is a shortcut stands later in this table


@kernel
def reverse_code(code: int) -> int:
    """Return the code that takes an arc of the reversed graph backward, or undo that."""
    return ~code


@kernel
def codes_of_row(shortcuts: Shortcuts, row: int) -> tuple[int, int]:
    """Return the codes of both directions of the shortcut in a row of ``halves``."""
    return len(shortcuts.inward) + row, reverse_code(len(shortcuts.inward) + row)


@kernel
def is_shortcut(shortcuts: Shortcuts, code: int) -> bool:
    """Tell whether a code, of either direction, is that of a shortcut."""
    return max(code, reverse_code(code)) >= len(shortcuts.inward)


@kernel
def halves_of(shortcuts: Shortcuts, code: int) -> tuple[int, int]:
    """Return the codes of a shortcut's two halves, in the order in which a path takes them.

    If the shortcut is taken backward, its halves are swapped and each is reversed. The direction is
    unpredictable, so this is done by arithmetic and not by a branch.
    """
    row = Index(max(code, reverse_code(code)) - len(shortcuts.inward))
    sign_bits = code >> 31  # all ones for a negative code, so that ``x ^ sign_bits`` is ``~x``
    first_column = sign_bits & 1
    first = shortcuts.halves[row, first_column] ^ sign_bits
    second = shortcuts.halves[row, 1 - first_column] ^ sign_bits
    return first, second


@kernel
def original_arc(shortcuts: Shortcuts, code: int) -> int:
    """Return the arc of the graph for a code that is no shortcut."""
    return code if code >= 0 else shortcuts.inward[Index(reverse_code(code))]


class _NeededArcs(NamedTuple):
    """The wanted arcs with their halves, the halves of those, and so on."""

    middles: Ints
    is_needed: Bools  # side, candidate arc -> whether it is one of them
    shortcut_counts: Longs  # rank -> how many of its needed arcs are shortcuts


class _Coding(NamedTuple):
    """The arrays of the pass that hands out the codes."""

    is_kept: Bools  # side, candidate arc -> whether the hierarchy has it
    first_kept: tuple[Longs, Longs]  # side -> ``Side.first``
    end_row: Longs  # rank -> the row of ``halves`` that follows its own shortcuts
    codes: Ints  # side, needed candidate arc -> its code


def shortcuts_of(
    kept: ArcsToUnpack, hierarchy: Hierarchy, inward: Ints, workers: Workers
) -> Shortcuts:
    """Build the table for the ``kept`` arcs, which are those of ``hierarchy``."""
    workers.progress.stage("Shortcuts")
    stages = _stages_of(kept.tree, workers)
    needed, half_arcs_of_call = _find_needed_arcs(kept, stages, workers)
    coding = _Coding(
        is_kept=kept.is_wanted,
        first_kept=(hierarchy.up.first, hierarchy.down.first),
        end_row=needed.shortcut_counts[::-1].cumsum()[::-1].copy(),  # the root's rows come first
        codes=np.empty(kept.middles.shape, np.int32),
    )
    up = np.empty(len(hierarchy.up.upper), np.int32)
    down = up if hierarchy.down is hierarchy.up else np.empty(len(hierarchy.down.upper), np.int32)
    halves = np.empty((needed.shortcut_counts.sum(), 2), np.int32)
    shortcuts = Shortcuts(up, down, inward, halves)

    def code(vertices: Ints) -> None:
        half_arcs = half_arcs_of_call.pop(vertices.item(0))
        _code_arcs(kept.tree.ancestry, vertices, needed, half_arcs, coding, shortcuts)

    walk_up(stages, code, workers)
    return shortcuts


def original_arcs_under(marked: ArcsToUnpack, inward: Ints, workers: Workers) -> Ints:
    """List the arcs of the graph to which the ``marked`` arcs unpack.

    In a symmetric graph, each edge is listed in one direction only.
    """
    needed, _ = _find_needed_arcs(marked, _stages_of(marked.tree, workers), workers)
    originals = []
    for middles, is_needed in zip(needed.middles, needed.is_needed, strict=True):
        needed_middles = middles[is_needed]
        originals.append(~needed_middles[needed_middles < 0])  # see `BasicCustomization`
    if len(originals) == 2:
        originals[1] = inward[originals[1]]
    return distinct(joined(originals))


def _stages_of(tree: EliminationTree, workers: Workers) -> Stages:
    work = tree.arc_counts() * ARC_WORK + VERTEX_WORK
    return divide_into_stages(tree.ancestry, indices(len(tree.rank)), work, workers.count)


def _find_needed_arcs(
    arcs: ArcsToUnpack, stages: Stages, workers: Workers
) -> tuple[_NeededArcs, dict[int, Ints]]:
    """Make the pass down the tree. Also return each call's ``half_arcs``, by its lowest rank."""
    tree = arcs.tree
    needed = _NeededArcs(arcs.middles, arcs.is_wanted.copy(), np.zeros(len(tree.rank), np.int64))
    arc_counts = tree.arc_counts()
    half_arcs_of_call: dict[int, Ints] = {}

    def find(vertices: Ints) -> None:
        half_arcs = np.empty((len(arcs.middles) * arc_counts[vertices].sum(), 2), np.int32)
        count = _find_halves(tree.ancestry, vertices, needed, half_arcs)
        half_arcs_of_call[vertices.item(-1)] = half_arcs[:count]

    walk_down(stages, find, workers)
    return needed, half_arcs_of_call


@kernel
def _find_halves(ancestry: Ancestry, vertices: Ints, needed: _NeededArcs, half_arcs: Ints) -> int:
    """List the two candidate arcs that are the halves of each needed shortcut of ``vertices``.

    Return how many shortcuts there are. The halves are marked as needed. They are arcs of the
    middle, which is a descendant, so their turn is still to come.
    """
    middles, is_needed, shortcut_counts = needed
    sides = len(middles)
    count = 0
    for vertex in vertices:
        first_arc = ancestry.first_arc[vertex]
        arc_count = ancestry.first_arc[vertex + 1] - first_arc
        count_before = count
        previous_middle = -1  # arcs in a row often have the same middle
        above_vertex = 0  # how many heads of that middle are above the vertex
        for side in range(sides):
            for arc in range(first_arc, first_arc + arc_count):
                if not is_needed[side, np.uint64(arc)]:
                    continue
                middle = middles[side, np.uint64(arc)]
                if middle < 0:
                    continue
                middle_heads = ancestry.heads[ancestry.first_head[middle] :]
                if middle != previous_middle:
                    previous_middle = middle
                    middle_arcs = ancestry.first_arc[middle + 1] - ancestry.first_arc[middle]
                    above_vertex = count_higher(middle_heads[:middle_arcs], vertex)
                # Each head of the middle that is above the vertex is a head of the vertex too. So
                # a head's index is no higher for the middle, and not much lower.
                index = arc - first_arc
                head = ancestry.heads[ancestry.first_head[vertex] + index]
                only_of_vertex = arc_count - above_vertex
                least = max(index - only_of_vertex, 0)
                most = min(index, above_vertex - 1)
                middle_index = least + count_higher(middle_heads[least:most], head)
                first_half = ancestry.first_arc[middle] + above_vertex
                second_half = ancestry.first_arc[middle] + middle_index
                is_needed[sides - 1 - side, first_half] = True
                is_needed[side, second_half] = True
                half_arcs[count, 0] = first_half
                half_arcs[count, 1] = second_half
                count += 1
        shortcut_counts[vertex] = count - count_before
    return count


@kernel
def _code_arcs(
    ancestry: Ancestry,
    vertices: Ints,
    needed: _NeededArcs,
    half_arcs: Ints,
    coding: _Coding,
    shortcuts: Shortcuts,
) -> None:
    """Give a code to each needed arc of the rising ``vertices``, and fill ``shortcuts`` for them.

    The arcs are taken in exactly the opposite order of `_find_halves`, which listed ``half_arcs``.
    """
    codes = coding.codes
    sides = len(codes)
    listed = len(half_arcs)
    for vertex in vertices:
        row = coding.end_row[vertex]
        for side in range(sides - 1, -1, -1):
            kept_codes = shortcuts.down if side else shortcuts.up
            kept_arc = coding.first_kept[side][vertex + 1]
            last_arc = ancestry.first_arc[vertex + 1] - 1
            for arc in range(last_arc, ancestry.first_arc[vertex] - 1, -1):
                if not needed.is_needed[side, np.uint64(arc)]:
                    continue
                middle = needed.middles[side, np.uint64(arc)]
                if middle < 0:
                    code = ~middle  # an original arc
                else:
                    listed -= 1
                    row -= 1
                    first_half = codes[sides - 1 - side, Index(half_arcs[listed, 0])]
                    shortcuts.halves[row, 0] = reverse_code(first_half)
                    shortcuts.halves[row, 1] = codes[side, Index(half_arcs[listed, 1])]
                    code = len(shortcuts.inward) + row
                codes[side, np.uint64(arc)] = code
                if coding.is_kept[side, np.uint64(arc)]:
                    kept_arc -= 1
                    kept_codes[kept_arc] = code


@kernel
def count_higher(falling_ranks: Ints, rank: int) -> int:
    """Count the entries that are higher than ``rank``. If it is in the list, that is its index.

    This is a binary search. It multiplies by each comparison, to avoid an unpredictable branch.
    """
    low = 0
    size = len(falling_ranks)
    while size > 1:
        half = size >> 1
        is_in_second_half = falling_ranks[Index(low + half - 1)] > rank
        low += half * is_in_second_half
        size -= half
    if size == 1 and falling_ranks[Index(low)] > rank:
        return low + 1
    return low
