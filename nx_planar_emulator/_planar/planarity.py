"""Planarity testing and embedding in linear time, by the left-right criterion.

The criterion is due to de Fraysseix and Rosenstiehl. This module follows the three phases and the
words of Ulrik Brandes, "The Left-Right Planarity Test" (2009), as NetworkX does. Each phase is a
depth-first traversal, written as a loop because the tree can be as deep as the graph is large.

1. **Orientation.** A depth-first search directs each *tree edge* away from the root, and each other
   edge, a *back edge*, towards an ancestor. The root is at the bottom, so "lower" means nearer to
   it. The *return edges* of an edge are the back edges that lead from it, or from its subtree, to
   below its source. Its *lowpoint* is the lowest vertex that they reach.
2. **Testing.** Each back edge must be drawn to the left or to the right of the tree. Where two
   edges leave one vertex, the return edges of each that end above the lowpoint of the other must
   all lie on one side, and those two sides must differ, or edges would cross. The graph is planar
   exactly if all these constraints can be met.
3. **Embedding.** The sides, and the way in which the edges nest, give the *rotation* of each
   vertex: the order of the darts around it.

Within this module, vertices are numbered in preorder. Comparing the numbers of a vertex and of its
ancestor then gives the same answer as comparing their heights, so no heights are stored.
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Bools, Ints, group_by
from .._runtime.kernels import kernel
from .plane import PlaneGraph

#: Stands for no vertex or no edge.
NONE = -1
#: `_add_constraints` returns this in place of the stack's size.
_NOT_PLANAR = -1

# The columns of the stack of the orientation phase, which saves these variables for each ancestor.
_PARENT, _NEXT_DART, _LOWPOINT, _SECOND_LOWPOINT = range(4)

# A conflict pair is a row of four edges. Its columns are addressed as in ``_LEFT + _HIGH``.
_LEFT, _RIGHT = 0, 2
_LOW, _HIGH = 0, 1

# The columns of ``_Rotations.latest_return``.
_ON_LEFT, _ON_RIGHT = 0, 1


class _Oriented(NamedTuple):
    """The oriented edges, sorted by source and then by nesting depth.

    An edge is a tree edge if ``target > source``, and a back edge otherwise. Of two edges on one
    side of the tree, the one with the greater nesting depth is drawn inside the other.
    """

    first: Ints  # the edges that leave ``v`` are ``first[v]:first[v + 1]``
    source: Ints  # edge -> the vertex that it leaves
    target: Ints  # edge -> the vertex that it enters
    lowpoint: Ints  # edge -> its lowpoint, or its source if it has no return edge
    nesting: Ints  # edge -> twice its lowpoint, plus 1 if it returns to a second vertex too


class _Sides(NamedTuple):
    """The side of each edge, relative to another edge. So one change can flip many edges.

    Both arrays have a spare last entry. It takes the writes to the edge `NONE`, which saves tests.
    """

    reference: Ints  # edge -> the edge that decides its side; `NONE` stands for the right side
    flipped: Bools  # edge -> whether it lies opposite to its reference


class _Testing(NamedTuple):
    """The scratch arrays of the testing phase.

    An *interval* is a list of return edges that must lie on one side. It is given by its lowest and
    its highest edge, which are both `NONE` if it is empty, and `_Sides.reference` links it from the
    highest to the lowest. A *conflict pair* is two intervals that must lie on opposite sides.
    """

    pairs: Ints  # the stack of conflict pairs; those on top return to the highest vertices
    parent_edge: Ints  # vertex -> the tree edge into it, once the traversal has taken that edge
    stack_bottom: Ints  # edge -> the size of the stack when the traversal came to the edge
    lowest_return: Ints  # edge -> a return edge of it that ends at its lowpoint


class _Rotations(NamedTuple):
    """The scratch arrays of the traversal that writes the rotations."""

    cursor: Ints  # vertex -> the index of its next edge in the left-to-right order
    parent_edge: Ints  # vertex -> the tree edge into it, once the traversal has taken that edge
    next_dart: Ints  # vertex -> its first dart that is not yet given to an edge
    source_dart: Ints  # back edge -> the dart that is reserved for it at its source
    latest_return: Ints  # vertex, side -> the last back edge into it from the current subtree
    earlier_return: Ints  # back edge -> the one before it in that list, or `NONE`


def embed(graph: Adjacency) -> PlaneGraph | None:
    """Return the graph with its darts in the order of a plane drawing, or None if it has none."""
    # By Euler's formula, a planar graph with ``n > 2`` vertices has at most ``3n - 6`` edges.
    if graph.n > 2 and len(graph.head) > 2 * (3 * graph.n - 6):
        return None
    oriented, original = _orient(graph)
    sides = _choose_sides(oriented)
    if sides is None:
        return None

    edges = len(oriented.target)
    _resolve_sides(sides, np.empty(edges, np.int32))
    is_left = sides.flipped[:-1]
    # From left to right, the nesting depth falls among the left edges, and then rises again.
    signed_nesting = np.where(is_left, -1 - oriented.nesting, oriented.nesting)
    _, order = _sorted_edges(oriented.source, 2 * graph.n + signed_nesting, graph.n)

    plane = PlaneGraph(graph.start, np.empty_like(graph.head), np.empty_like(graph.head))
    scratch = _Rotations(
        cursor=oriented.first.copy(),
        parent_edge=np.full(graph.n, NONE, np.int32),
        next_dart=np.empty(graph.n, np.int32),
        source_dart=np.empty(edges, np.int32),
        latest_return=np.full((graph.n, 2), NONE, np.int32),
        earlier_return=np.empty(edges, np.int32),
    )
    _fill_rotations(oriented, order, is_left, original, scratch, plane)
    return plane


def _sorted_edges(source: Ints, key: Ints, n: int) -> tuple[Ints, Ints]:
    """Like `group_by` with ``source``, but sort each source's edges by a ``key`` below ``4n``."""
    _, by_key = group_by(key, 4 * n)
    first, by_source = group_by(source.take(by_key), n)
    return first, by_key.take(by_source)


# Phase 1: orientation


def _orient(graph: Adjacency) -> tuple[_Oriented, Ints]:
    """Return the oriented edges, and the graph's vertex for each preorder number."""
    original = np.empty(graph.n, np.int32)
    source, target, nesting = np.empty((3, len(graph.head) // 2), np.int32)
    preorder = np.full(graph.n, NONE, np.int32)
    stack = np.empty((graph.n, 4), np.int32)
    _list_oriented_edges(graph, preorder, stack, original, source, target, nesting)
    del preorder, stack  # to lower the peak of memory

    first, order = _sorted_edges(source, nesting, graph.n)
    nesting = nesting.take(order)
    lowpoint = nesting >> 1
    return _Oriented(first, source.take(order), target.take(order), lowpoint, nesting), original


@kernel
def _list_oriented_edges(
    graph: Adjacency,
    preorder: Ints,
    stack: Ints,
    original: Ints,
    source: Ints,
    target: Ints,
    nesting: Ints,
) -> None:
    """Search depth first, and fill the ``source``, ``target`` and ``nesting`` of every edge.

    ``preorder`` gets the new number of each vertex of ``graph``, and ``original`` is its inverse.
    A back edge is listed when it is found. A tree edge is listed when the search comes back over
    it, because only then are all its return edges known.
    """
    start, head = graph
    numbered = 0
    edges = 0
    for root in range(len(original)):
        if preorder[root] != NONE:
            continue
        vertex = numbered
        preorder[root] = vertex
        original[vertex] = root
        numbered += 1
        parent = vertex
        # These are the two lowest return points so far of the tree edge into ``vertex``. Each is
        # ``parent`` until one is found.
        low = second_low = parent
        dart, end = start[root], start[root + 1]
        height = 0
        while dart < end or height > 0:
            if dart < end:
                neighbor = head[dart]
                dart += 1
                edge_target = preorder[neighbor]
                if edge_target == NONE:  # take a new tree edge
                    stack[height, _PARENT] = parent
                    stack[height, _NEXT_DART] = dart
                    stack[height, _LOWPOINT] = low
                    stack[height, _SECOND_LOWPOINT] = second_low
                    height += 1
                    parent = vertex
                    low = second_low = parent
                    vertex = numbered
                    preorder[neighbor] = vertex
                    original[vertex] = neighbor
                    numbered += 1
                    dart, end = start[neighbor], start[neighbor + 1]
                    continue
                if edge_target >= parent:  # the edge to the parent, or a descendant's back edge
                    continue
                edge_low = edge_target  # a back edge is its own only return edge
                edge_second_low = vertex
            else:  # the vertex is finished, and so is the tree edge into it
                edge_target = vertex
                edge_low = low
                edge_second_low = second_low
                vertex = parent
                height -= 1
                parent = stack[height, _PARENT]
                dart = stack[height, _NEXT_DART]
                low = stack[height, _LOWPOINT]
                second_low = stack[height, _SECOND_LOWPOINT]
                end = start[original[vertex] + 1]

            source[edges] = vertex
            target[edges] = edge_target
            # Of two edges with the same lowpoint, one that also returns higher up must lie inside.
            nesting[edges] = 2 * edge_low + (1 if edge_second_low < vertex else 0)
            edges += 1

            # The return points of this edge count for the tree edge into its source too.
            if edge_low < low:
                second_low = min(low, edge_second_low)
                low = edge_low
            elif edge_low > low:
                second_low = min(second_low, edge_low)
            else:
                second_low = min(second_low, edge_second_low)


# Phase 2: testing


def _choose_sides(oriented: _Oriented) -> _Sides | None:
    """Return sides for the edges that meet all constraints, or None if the graph is not planar."""
    n = len(oriented.first) - 1
    size = len(oriented.target) + 1
    sides = _Sides(reference=np.full(size, NONE, np.int32), flipped=np.zeros(size, np.bool_))
    testing = _Testing(
        pairs=np.empty((size, 4), np.int32),
        parent_edge=np.full(n, NONE, np.int32),
        stack_bottom=np.empty(size, np.int32),
        lowest_return=np.empty(size, np.int32),
    )
    return sides if _test_constraints(oriented, testing, sides) else None


@kernel
def _test_constraints(oriented: _Oriented, testing: _Testing, sides: _Sides) -> bool:
    """Traverse the tree and fill ``sides``. Return False as soon as constraints contradict.

    The stack holds the back edges that the traversal has passed, and whose targets it has not yet
    come back to. The edges of a vertex are taken from the outermost to the innermost. So its first
    edge has the lowest lowpoint, and each later one need only be fitted to those before it.
    """
    first, source, target, lowpoint, _ = oriented
    pairs, parent_edge, stack_bottom, lowest_return = testing
    size = 0  # of the stack
    for root in range(len(parent_edge)):
        if parent_edge[root] != NONE:
            continue
        vertex = root
        edge = first[root]
        while vertex != root or edge < first[root + 1]:
            if edge < first[vertex + 1]:
                stack_bottom[edge] = size
                if target[edge] > vertex:  # take a tree edge
                    vertex = target[edge]
                    parent_edge[vertex] = edge
                    edge = first[vertex]
                    continue
                lowest_return[edge] = edge  # a back edge starts as a conflict pair by itself
                pairs[size, _LEFT + _LOW] = pairs[size, _LEFT + _HIGH] = NONE
                pairs[size, _RIGHT + _LOW] = pairs[size, _RIGHT + _HIGH] = edge
                size += 1
            else:  # the vertex is finished, and so is the tree edge into it
                edge = parent_edge[vertex]
                vertex = source[edge]
                size = _remove_back_edges(pairs, size, edge, vertex, lowpoint, sides)

            if lowpoint[edge] < vertex:  # the finished edge has return edges
                if edge == first[vertex]:
                    lowest_return[parent_edge[vertex]] = lowest_return[edge]
                else:
                    size = _add_constraints(testing, size, edge, vertex, lowpoint, sides.reference)
                    if size == _NOT_PLANAR:
                        return False
            edge += 1
    return True


@kernel
def _add_constraints(
    testing: _Testing, size: int, edge: int, vertex: int, lowpoint: Ints, reference: Ints
) -> int:
    """Fit the return edges of ``edge`` to those of the earlier edges that leave ``vertex``.

    All conflict pairs that are involved merge into one, which replaces them on top of the stack.
    Return the new size of the stack, or `_NOT_PLANAR`.
    """
    pairs = testing.pairs
    bottom = testing.stack_bottom[edge]
    outermost = testing.lowest_return[testing.parent_edge[vertex]]
    edge_low = lowpoint[edge]
    left_low = left_high = right_low = right_high = NONE  # the merged pair

    # The return edges of ``edge`` must all lie on one side. They form the right interval.
    while size > bottom:
        size -= 1
        side = _LEFT if pairs[size, _RIGHT + _LOW] == NONE else _RIGHT
        if pairs[size, _opposite(side) + _LOW] != NONE:
            return _NOT_PLANAR
        low, high = pairs[size, side + _LOW], pairs[size, side + _HIGH]
        if lowpoint[low] > lowpoint[outermost]:
            if right_high == NONE:
                right_high = high
            else:
                reference[right_low] = high
            right_low = low
        else:  # it ends where the outermost return edge does, and can simply follow that one
            reference[low] = outermost

    # Earlier return edges that end above the lowpoint of ``edge`` form the left interval.
    while size > 0:
        left, right = pairs[size - 1, _LEFT + _HIGH], pairs[size - 1, _RIGHT + _HIGH]
        left_conflicts = left != NONE and lowpoint[left] > edge_low
        right_conflicts = right != NONE and lowpoint[right] > edge_low
        if left_conflicts and right_conflicts:
            return _NOT_PLANAR
        if not (left_conflicts or right_conflicts):
            break
        size -= 1
        side = _LEFT if left_conflicts else _RIGHT
        other_side = _opposite(side)
        if pairs[size, other_side + _LOW] != NONE:  # the pair's other interval has to go right
            reference[right_low] = pairs[size, other_side + _HIGH]
            right_low = pairs[size, other_side + _LOW]
        if left_high == NONE:
            left_high = pairs[size, side + _HIGH]
        else:
            reference[left_low] = pairs[size, side + _HIGH]
        left_low = pairs[size, side + _LOW]

    if left_low == NONE and right_low == NONE:
        return size
    pairs[size, _LEFT + _LOW], pairs[size, _LEFT + _HIGH] = left_low, left_high
    pairs[size, _RIGHT + _LOW], pairs[size, _RIGHT + _HIGH] = right_low, right_high
    return size + 1


@kernel
def _remove_back_edges(
    pairs: Ints, size: int, edge: int, vertex: int, lowpoint: Ints, sides: _Sides
) -> int:
    """Finish the tree edge ``edge``, which leaves ``vertex``, and return the stack's new size.

    The back edges that end at ``vertex`` can conflict with nothing further. They leave the stack,
    and ``sides`` records how they lie relative to the edges that remain.
    """
    reference, flipped = sides
    while size > 0:  # drop the pairs all of whose edges end at ``vertex``
        left, right = pairs[size - 1, _LEFT + _LOW], pairs[size - 1, _RIGHT + _LOW]
        if left != NONE and lowpoint[left] < vertex:
            break
        if right != NONE and lowpoint[right] < vertex:
            break
        size -= 1
        flipped[left] = True  # the rest of the left interval refers to its lowest edge
    if size == 0:
        return 0

    top = size - 1  # only this pair can still have such edges, at the high ends of its intervals
    for side in (_LEFT, _RIGHT):
        high = pairs[top, side + _HIGH]
        while high != NONE and lowpoint[high] == vertex:
            high = reference[high]
        pairs[top, side + _HIGH] = high
        low = pairs[top, side + _LOW]
        if high == NONE and low != NONE:  # the interval has just become empty
            reference[low] = pairs[top, _opposite(side) + _LOW]
            flipped[low] = True
            pairs[top, side + _LOW] = NONE

    if lowpoint[edge] < vertex:  # a tree edge lies on the side of its highest return edge
        left, right = pairs[top, _LEFT + _HIGH], pairs[top, _RIGHT + _HIGH]
        left_is_higher = left != NONE and (right == NONE or lowpoint[left] > lowpoint[right])
        reference[edge] = left if left_is_higher else right
    return size


@kernel
def _opposite(side: int) -> int:
    """Return `_RIGHT` for `_LEFT`, and `_LEFT` for `_RIGHT`."""
    return _LEFT + _RIGHT - side


# Phase 3: embedding


@kernel
def _resolve_sides(sides: _Sides, chain: Ints) -> None:
    """Remove all references, so that ``sides.flipped`` tells whether an edge lies on the left.

    ``chain`` is scratch, with an entry for each edge. A chain of references is resolved from its
    far end, where the side is known. Each reference is followed once, so this takes linear time.
    """
    reference, flipped = sides
    for edge in range(len(chain)):
        length = 0
        link = edge
        while reference[link] != NONE:
            chain[length] = link
            length += 1
            link = reference[link]
        for index in range(length - 1, -1, -1):
            link = chain[index]
            flipped[link] ^= flipped[reference[link]]
            reference[link] = NONE


@kernel
def _fill_rotations(
    oriented: _Oriented,
    order: Ints,
    is_left: Bools,
    original: Ints,
    scratch: _Rotations,
    plane: PlaneGraph,
) -> None:
    """Fill ``plane.head`` and ``plane.twin``, in the vertex numbers of the original graph.

    A rotation begins with the dart to the parent. The edges that leave the vertex follow in
    ``order``. Each tree edge stands between the back edges that return to the vertex from its
    subtree on the left, and those that do so on the right. Those are known when the traversal comes
    back over the tree edge, so the darts of all of them are written then.
    """
    first, source, target, _, _ = oriented
    start, head, twin = plane
    cursor, parent_edge, next_dart, source_dart, latest_return, earlier_return = scratch
    for root in range(len(original)):
        if parent_edge[root] != NONE:
            continue
        vertex = root
        next_dart[root] = start[original[root]]
        while vertex != root or cursor[root] < first[root + 1]:
            if cursor[vertex] < first[vertex + 1]:
                edge = order[cursor[vertex]]
                cursor[vertex] += 1
                if target[edge] > vertex:  # take a tree edge
                    vertex = target[edge]
                    parent_edge[vertex] = edge
                    next_dart[vertex] = start[original[vertex]] + 1  # the first leads to the parent
                else:  # a back edge reserves a dart here, and waits in a list at its target
                    source_dart[edge] = next_dart[vertex]
                    next_dart[vertex] += 1
                    side = _ON_LEFT if is_left[edge] else _ON_RIGHT
                    earlier_return[edge] = latest_return[target[edge], side]
                    latest_return[target[edge], side] = edge
                continue

            child = vertex
            vertex = source[parent_edge[child]]
            dart = next_dart[vertex]
            for side in (_ON_LEFT, _ON_RIGHT):
                edge = latest_return[vertex, side]
                latest_return[vertex, side] = NONE
                while edge != NONE:
                    reverse = source_dart[edge]
                    head[dart], head[reverse] = original[source[edge]], original[vertex]
                    twin[dart], twin[reverse] = reverse, dart
                    dart += 1
                    edge = earlier_return[edge]
                if side == _ON_LEFT:  # the tree edge itself comes between the two sides
                    reverse = start[original[child]]
                    head[dart], head[reverse] = original[child], original[vertex]
                    twin[dart], twin[reverse] = reverse, dart
                    dart += 1
            next_dart[vertex] = dart
