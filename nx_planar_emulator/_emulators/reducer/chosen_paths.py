"""Choosing one shortest path for each pair of terminals, so that the paths share their links.

The terminals are taken in batches, with a lane for each, as ``tight_arcs.py`` explains. A batch has
four steps:

1. ``tight_arcs.py`` gives each arc the mask of the lanes in which it ends a shortest path.
2. Each terminal *needs* a path in every lane, unless ``splitting.py`` excuses it. In a symmetric
   graph a path also serves the way back, so a terminal needs only the sources before it.
3. A vertex hands each lane that it needs to one tight arc into it. That arc is kept, and its tail
   then needs the lane too. So the paths are traced backward, from the targets to the sources.
4. Two arcs in a row make a *turn* if they were handed a common lane.

Step 3 prefers the arcs that are kept already. So it runs on one thread, with the batches in a fixed
order, and the result does not depend on the threads. The other threads do steps 1 and 2 ahead.

The four steps use numbers of their own, and only `choose_paths` translates. A vertex goes by its
*rank* in the emulator's hierarchy, if there is one, since close ranks lie near each other. The arcs
are sorted by head, so that those into one vertex have consecutive numbers. The caller knows only
its links, and their *given arcs*. For the edges 0 - 1 and 1 - 2, if each vertex is its own rank::

    sorted arc   0        1        2        3
    ends         1 -> 0   0 -> 1   2 -> 1   1 -> 2
    given arc    2        0        3        1         the index in `Links.both_ways`
    link         0        0        1        1

In a directed emulator, the given arcs are the links themselves.

Examples
--------
Take the paths a -> x -> t and b -> x -> t, with the source a in lane 0 and b in lane 1. The tight
masks are ``0b01`` for a -> x, ``0b10`` for b -> x, and ``0b11`` for x -> t. The terminal t needs
``0b11``, and hands both lanes to x -> t. Now x needs them, and hands one to each of its arcs. Both
of those arcs share a lane with x -> t, so x has two turns.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.customize import customize
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.network import network_of_arcs
from ..._graph.arrays import Bools, Index, Ints, Longs, Masks, indices, ints, mask_of
from ..._graph.tolerances import Traits
from ..._graph.weighted import Links
from ..._runtime.kernels import kernel
from ..._runtime.lanes import WIDTH, bit_count
from ..._runtime.workers import Workers, spans
from ..._solvers.costs import SEARCH_FOR_TIGHT_ARCS, Job, cheaper_tree, sweeps_cost, tree_for_sweeps
from .splitting import Splitting
from .tight_arcs import ArcLists, TightArcs, arcs_into, next_in_ring, own_lanes, sorted_by_head
from .turns import MOST_ARCS, Turns


class _Batch(NamedTuple):
    """The result of steps 1 and 2."""

    tight: Masks  # arc -> the lanes in which it is tight
    needed: Masks  # vertex -> the lanes in which it needs a path from the source


class _Choices(NamedTuple):
    """What the paths of all batches so far take.

    ``previous_arcs`` holds the turns, as a bit set for each arc. If the arcs 20, 21 and 22 enter
    the tail of the arc ``a``, then ``0b101`` stands for the turns (20, a) and (22, a).
    """

    link: Ints  # arc -> its link; the two arcs of an undirected edge have the same
    is_kept: Bools  # link -> whether a path takes it
    previous_arcs: Longs  # arc -> the bit set of the arcs that a path takes just before it


def choose_paths(
    links: Links, n: int, terminals: Ints, traits: Traits, workers: Workers, is_reversed: bool
) -> tuple[Bools, Bools, Turns]:
    """Choose the paths in an emulator of ``n`` vertices, which has no loops or parallel links.

    Return whether each link is kept, whether each vertex is *fixed*, and the turns at the other
    vertices as pairs of given arcs. A fixed vertex is a terminal, or has too many arcs to note its
    turns. With ``is_reversed``, the terminals serve as sources in the opposite order.
    """
    given_arcs = links.both_ways() if traits.is_symmetric else links
    # With a tighter limit on all distances, more arcs count as long for splitting.
    longest_path = n * float(links.weight.max(initial=0))
    traits = traits._replace(bound=min(traits.bound, longest_path))
    hierarchy = _hierarchy_of(given_arcs, n, len(terminals), traits, workers)
    workers.progress.stage("Polishing")

    # Translate to ranks and sorted arcs.
    rank = indices(n) if hierarchy is None else hierarchy.tree.rank
    terminals = np.sort(rank[terminals])
    if is_reversed:
        terminals = terminals[::-1].copy()
    arcs, given_of_sorted = sorted_by_head(given_arcs.renamed(rank), n)
    lengths = given_arcs.weight[given_of_sorted].astype(np.float64)
    link_of_sorted = given_of_sorted % max(links.size, 1)  # `both_ways` lists the links twice

    is_fixed_rank = mask_of(n, terminals) | (np.diff(arcs.first_in) > MOST_ARCS)
    arcs_after_turns = ints(np.flatnonzero(~is_fixed_rank[arcs.tail]))
    choices = _Choices(
        link=link_of_sorted,
        is_kept=np.zeros(links.size, np.bool_),
        previous_arcs=np.zeros(given_arcs.size, np.int64),
    )
    tight_arcs = TightArcs(arcs, lengths, traits, hierarchy)
    splitting = Splitting(arcs, lengths > traits.longest_flat, terminals)
    prepare = partial(_prepare_batch, tight_arcs, splitting, terminals, traits)
    queue = np.empty(n + 1, np.int32)
    for batch in workers.map(prepare, spans(len(terminals), WIDTH)):
        handed = np.zeros(given_arcs.size, np.uint32)
        _trace_paths(arcs, batch, batch.needed.copy(), queue, choices, handed)
        _note_turns(arcs, arcs_after_turns, handed, choices.previous_arcs)

    # Translate back to vertices and given arcs.
    turns = _list_turns(arcs, choices.previous_arcs).renumbered(given_of_sorted)
    return choices.is_kept, is_fixed_rank[rank], turns


def _hierarchy_of(
    arcs: Links, n: int, terminal_count: int, traits: Traits, workers: Workers
) -> Hierarchy | None:
    """Return a contraction hierarchy of the emulator, unless searches cost less."""
    network = network_of_arcs(arcs, n, traits)
    topology = network.topology
    job = Job(indices(n), terminal_count)
    tree = tree_for_sweeps(topology, job, terminal_count * SEARCH_FOR_TIGHT_ARCS.of(topology.arcs))
    if tree is None:
        return None
    tree = cheaper_tree(topology, tree, partial(sweeps_cost, job, traits.sides), workers)
    return customize(tree, network, workers).hierarchy(workers)


def _prepare_batch(
    tight_arcs: TightArcs, splitting: Splitting, terminals: Ints, traits: Traits, span: slice
) -> _Batch:
    """Do steps 1 and 2 for the sources ``terminals[span]``."""
    sources = terminals[span]
    tight = tight_arcs.of_batch(sources)
    split_lanes = splitting.split_lanes(tight)
    all_lanes = 2 ** len(sources) - 1
    needed = np.zeros_like(split_lanes)
    if traits.is_symmetric:
        needed[sources] = own_lanes(len(sources)) - 1  # the lanes below the source's own
        needed[terminals[span.stop :]] = all_lanes
    else:
        needed[terminals] = all_lanes
    return _Batch(tight, needed & ~split_lanes)


@kernel
def _trace_paths(
    arcs: ArcLists, batch: _Batch, waiting: Masks, queue: Ints, choices: _Choices, handed: Masks
) -> None:
    """Do step 3: fill ``handed`` with the lanes of each arc, and keep the links of those arcs.

    ``waiting`` has for each vertex the lanes that it needs and has yet to hand on. A vertex is in
    the queue while that mask is not 0. A lane ends where no arc is tight for it: at its source, or
    at a terminal that the source does not reach.
    """
    end = 0
    for target in range(len(waiting)):
        queue[end] = target
        end += waiting[target] != 0  # this keeps the entry or not, without a branch
    front = 0
    while front != end:
        vertex = queue.view(Index)[Index(front)]
        front = next_in_ring(queue, front)
        lanes = waiting[vertex]
        waiting[vertex] = 0
        while lanes:
            arc = _best_arc(arcs, batch.tight, choices, vertex, lanes)
            if arc < 0:
                break
            taken = lanes & batch.tight[Index(arc)]
            lanes &= ~taken
            handed[Index(arc)] |= taken
            choices.is_kept[Index(choices.link[Index(arc)])] = True

            tail = Index(arcs.tail[Index(arc)])
            new_lanes = taken & ~batch.needed[tail]
            if new_lanes and not waiting[tail]:
                queue[Index(end)] = tail
                end = next_in_ring(queue, end)
            batch.needed[tail] |= new_lanes
            waiting[tail] |= new_lanes


@kernel
def _best_arc(arcs: ArcLists, tight: Masks, choices: _Choices, vertex: int, lanes: int) -> int:
    """Return an arc into the vertex that is tight in some of the lanes, or -1 if there is none.

    An arc that is kept already beats any other. Apart from that, the arc with most lanes wins.
    """
    best = np.int64(-1)
    best_score = 1
    for arc in arcs_into(arcs, vertex):
        worth = WIDTH + 1 if choices.is_kept[Index(choices.link[arc])] else 1
        score = worth * bit_count(tight[arc] & lanes)
        if score >= best_score:
            best = np.int64(arc)
            best_score = score
    return int(best)


@kernel
def _note_turns(arcs: ArcLists, arcs_after: Ints, handed: Masks, previous_arcs: Longs) -> None:
    """Do step 4: add to ``previous_arcs`` the turns that end with one of ``arcs_after``."""
    for after in arcs_after.view(Index):
        if handed[after]:
            bit = 1
            for before in arcs_into(arcs, arcs.tail[after]):
                previous_arcs[after] |= bit if handed[before] & handed[after] else 0
                bit <<= 1


def _list_turns(arcs: ArcLists, previous_arcs: Longs) -> Turns:
    """Unpack the bit sets of `_Choices`."""
    with_turns = np.flatnonzero(previous_arcs)
    bits = np.unpackbits(previous_arcs[with_turns].astype("<i8").view(np.uint8), bitorder="little")
    row, bit = np.divmod(np.flatnonzero(bits), 64)
    after = with_turns[row]
    return Turns(ints(arcs.first_in[arcs.tail[after]] + bit), ints(after))
