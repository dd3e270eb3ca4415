"""The left-right planarity test of de Fraysseix and Rosenstiehl, as Brandes describes it.

Three depth-first passes orient the edges, put each back edge left or right of the tree, and read
off the rotations. Vertices are renamed in preorder, so a vertex's name orders it among its
ancestors just as its height would.
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Bools, Ints, group_by
from .._runtime.kernels import kernel
from .plane import PlaneGraph

NONE = -1
# A conflict pair is two intervals of return edges, each given by its lowest and highest edge.
LEFT_LOW, LEFT_HIGH, RIGHT_LOW, RIGHT_HIGH = range(4)


class _Oriented(NamedTuple):
    """Tree edges point down and back edges up. Those of a vertex are sorted by nesting depth."""

    first: Ints  # vertex -> its first edge
    source: Ints
    target: Ints
    lowpoint: Ints  # edge -> the lowest vertex to which it, or the tree below it, returns
    nesting: Ints  # edge -> twice its lowpoint, plus 1 if it returns to a second vertex too


class _Writing(NamedTuple):
    """The state of the pass that writes the rotations."""

    cursor: Ints  # vertex -> the place of its next edge
    entering: Ints  # vertex -> its tree edge, once the pass has taken it
    free: Ints  # vertex -> its next unwritten dart
    leaving: Ints  # edge -> the dart at its source
    returned: Ints  # vertex, side -> the latest back edge to return beside its open tree edge
    earlier: Ints  # back edge -> the one that returned there before it


def is_planar(graph: Adjacency) -> bool:
    """Test planarity in linear time."""
    return not _too_dense(graph) and _sides(_orient(graph)[0]) is not None


def embed(graph: Adjacency) -> PlaneGraph | None:
    """Return a plane embedding, or None if there is none, in linear time."""
    if _too_dense(graph):
        return None
    oriented, name = _orient(graph)
    if (sides := _sides(oriented)) is None:
        return None
    reference, flipped = sides
    order = np.empty_like(oriented.target)
    _order_left_to_right(oriented, reference, flipped, np.empty_like(order), order)
    head, twin = np.empty_like(graph.head), np.empty_like(graph.head)
    plane = PlaneGraph(graph.start, head, twin)
    state = _Writing(
        cursor=oriented.first.copy(),
        entering=np.full(graph.n, NONE, np.int32),
        free=np.empty_like(name),
        leaving=np.empty_like(order),
        returned=np.full((graph.n, 2), NONE, np.int32),
        earlier=np.empty_like(order),
    )
    _fill_rotations(oriented, order, flipped, name, state, plane)
    return plane


def _too_dense(graph: Adjacency) -> bool:
    return graph.n > 2 and len(graph.head) > 2 * (3 * graph.n - 6)


def _orient(graph: Adjacency) -> tuple[_Oriented, Ints]:
    """Return the oriented edges, and the graph's name for each of their vertices."""
    name = np.empty(graph.n, np.int32)
    source, target, nesting = np.empty((3, len(graph.head) // 2), np.int32)
    number, suspended = np.full(graph.n, NONE, np.int32), np.empty((graph.n, 4), np.int32)
    _depth_first_edges(graph, number, suspended, name, source, target, nesting)
    del number, suspended
    _, by_nesting = group_by(nesting, 2 * graph.n)
    first, by_source = group_by(source.take(by_nesting), graph.n)
    order = by_nesting.take(by_source)
    nesting = nesting.take(order)
    return _Oriented(first, source.take(order), target.take(order), nesting >> 1, nesting), name


@kernel
def _depth_first_edges(
    graph: Adjacency,
    number: Ints,
    suspended: Ints,
    name: Ints,
    source: Ints,
    target: Ints,
    nesting: Ints,
) -> None:
    start, head = graph
    named = edges = 0
    for root in range(len(name)):
        if number[root] != NONE:
            continue
        number[root], name[named] = named, root
        # The two lowest return points found so far below the tree edge into the vertex.
        vertex = parent = low = second = named
        named += 1
        dart, end, height = start[root], start[root + 1], 0
        while dart < end or height > 0:
            if dart < end:
                neighbor = head[dart]
                other = number[neighbor]
                dart += 1
                if other == NONE:
                    suspended[height, 0], suspended[height, 1] = parent, dart
                    suspended[height, 2], suspended[height, 3] = low, second
                    height += 1
                    number[neighbor], name[named] = named, neighbor
                    parent = low = second = vertex
                    vertex, named = named, named + 1
                    dart, end = start[neighbor], start[neighbor + 1]
                    continue
                if other >= parent:  # the tree edge itself, or a back edge seen from its top
                    continue
                edge_low, edge_second = other, vertex
            else:
                other, edge_low, edge_second = vertex, low, second
                vertex, height = parent, height - 1
                parent, dart = suspended[height, 0], suspended[height, 1]
                low, second = suspended[height, 2], suspended[height, 3]
                end = start[name[vertex] + 1]
            source[edges], target[edges] = vertex, other
            nesting[edges] = 2 * edge_low + (edge_second < vertex)
            edges += 1
            if edge_low < low:
                low, second = edge_low, min(low, edge_second)
            else:
                second = min(second, edge_low if edge_low > low else edge_second)


def _sides(oriented: _Oriented) -> tuple[Ints, Bools] | None:
    """If the graph is planar, return each edge's reference edge, and whether it lies opposite."""
    size = len(oriented.target) + 1  # one spare entry takes the writes to edge NONE
    reference, flipped = np.full(size, NONE, np.int32), np.zeros(size, np.bool_)
    entering = np.full(len(oriented.first) - 1, NONE, np.int32)
    pairs, by_edge = np.empty((size, 4), np.int32), np.empty((2, size), np.int32)
    has_sides = _choose_sides(oriented, entering, pairs, by_edge, reference, flipped)
    return (reference, flipped) if has_sides else None


@kernel
def _choose_sides(
    oriented: _Oriented, entering: Ints, pairs: Ints, by_edge: Ints, reference: Ints, flipped: Bools
) -> bool:
    first, source, target, lowpoint, _ = oriented
    lowest_return, pairs_before, size = by_edge[0], by_edge[1], 0
    for root in range(len(entering)):
        vertex, edge = root, first[root]
        while entering[root] == NONE:
            if edge < first[vertex + 1]:
                pairs_before[edge] = size
                if target[edge] > vertex:
                    vertex = target[edge]
                    entering[vertex], edge = edge, first[vertex]
                    continue
                lowest_return[edge] = edge
                pairs[size, LEFT_LOW] = pairs[size, LEFT_HIGH] = NONE
                pairs[size, RIGHT_LOW] = pairs[size, RIGHT_HIGH] = edge
                size += 1
            elif vertex == root:
                break
            else:
                edge = entering[vertex]
                vertex = source[edge]
                size = _trim_returns(pairs, size, edge, vertex, lowpoint, reference, flipped)
            if lowpoint[edge] < vertex:
                if edge == first[vertex]:
                    lowest_return[entering[vertex]] = lowest_return[edge]
                else:
                    lowest = lowest_return[entering[vertex]]
                    size = _constrain(
                        pairs, size, pairs_before[edge], lowest, lowpoint[edge], lowpoint, reference
                    )
                    if size == NONE:
                        return False
            edge += 1
    return True


@kernel
def _constrain(
    pairs: Ints, size: int, own: int, lowest: int, low: int, lowpoint: Ints, reference: Ints
) -> int:
    """Merge the return edges of one edge, ``pairs[own:size]``, with those of earlier siblings.

    ``low`` is the edge's lowpoint, and ``lowest`` the lowest return edge of its parent edge.
    Return the new number of pairs, or NONE if the graph is not planar.
    """
    left_low = left_high = right_low = right_high = NONE
    while size > own:  # the edge's own return edges all go right
        size -= 1
        side = LEFT_LOW if pairs[size, RIGHT_LOW] == NONE else RIGHT_LOW
        if pairs[size, side ^ 2] != NONE:
            return NONE
        if lowpoint[pairs[size, side]] > lowpoint[lowest]:
            if right_high == NONE:
                right_high = pairs[size, side + 1]
            else:
                reference[right_low] = pairs[size, side + 1]
            right_low = pairs[size, side]
        else:
            reference[pairs[size, side]] = lowest
    while size > 0:  # earlier return edges that end above the lowpoint go left
        left, right = pairs[size - 1, LEFT_HIGH], pairs[size - 1, RIGHT_HIGH]
        left_conflicts = left != NONE and lowpoint[left] > low
        right_conflicts = right != NONE and lowpoint[right] > low
        if left_conflicts and right_conflicts:
            return NONE
        if not (left_conflicts or right_conflicts):
            break
        size -= 1
        side = LEFT_LOW if left_conflicts else RIGHT_LOW
        if pairs[size, side ^ 2] != NONE:
            reference[right_low] = pairs[size, (side ^ 2) + 1]
            right_low = pairs[size, side ^ 2]
        if left_high == NONE:
            left_high = pairs[size, side + 1]
        else:
            reference[left_low] = pairs[size, side + 1]
        left_low = pairs[size, side]
    if left_low == NONE and right_low == NONE:
        return size
    pairs[size, LEFT_LOW], pairs[size, LEFT_HIGH] = left_low, left_high
    pairs[size, RIGHT_LOW], pairs[size, RIGHT_HIGH] = right_low, right_high
    return size + 1


@kernel
def _trim_returns(
    pairs: Ints, size: int, edge: int, vertex: int, lowpoint: Ints, reference: Ints, flipped: Bools
) -> int:
    """Leave the tree edge ``edge``: drop the back edges that end at its source ``vertex``."""
    while size > 0:
        left, right = pairs[size - 1, LEFT_LOW], pairs[size - 1, RIGHT_LOW]
        if (left != NONE and lowpoint[left] < vertex) or (
            right != NONE and lowpoint[right] < vertex
        ):
            break
        size -= 1
        flipped[left] = True
    if size == 0:
        return 0
    top = size - 1
    for side in range(LEFT_LOW, RIGHT_LOW + 1, 2):
        high = pairs[top, side + 1]
        while high != NONE and lowpoint[high] == vertex:
            high = reference[high]
        pairs[top, side + 1] = high
        if high == NONE and pairs[top, side] != NONE:
            reference[pairs[top, side]], flipped[pairs[top, side]] = pairs[top, side ^ 2], True
            pairs[top, side] = NONE
    if lowpoint[edge] < vertex:  # a tree edge lies on the side of its highest return edge
        left, right = pairs[top, LEFT_HIGH], pairs[top, RIGHT_HIGH]
        left_is_higher = left != NONE and (right == NONE or lowpoint[left] > lowpoint[right])
        reference[edge] = left if left_is_higher else right
    return size


@kernel
def _order_left_to_right(
    oriented: _Oriented, reference: Ints, flipped: Bools, chain: Ints, order: Ints
) -> None:
    """Make ``flipped`` mean "left", and list each vertex's edges from leftmost to rightmost."""
    first, nesting = oriented.first, oriented.nesting
    for edge in range(len(order)):
        length, link = 0, edge
        while reference[link] != NONE:
            chain[length], link = link, reference[link]
            length += 1
        for place in range(length - 1, -1, -1):
            link = chain[place]
            flipped[link] ^= flipped[reference[link]]
            reference[link] = NONE
    for vertex in range(len(first) - 1):
        left, right = first[vertex], first[vertex + 1] - 1
        high = right
        for low in range(right, left - 1, -1):  # the most deeply nested edges go outermost
            if not flipped[low]:
                order[right], right = low, right - 1
            if low == first[vertex] or nesting[low - 1] != nesting[low]:
                for edge in range(low, high + 1):  # equals keep their order, as in NetworkX
                    if flipped[edge]:
                        order[left], left = edge, left + 1
                high = low - 1


@kernel
def _fill_rotations(
    oriented: _Oriented, order: Ints, on_left: Bools, name: Ints, state: _Writing, plane: PlaneGraph
) -> None:
    """Write each rotation: the parent, then every edge amid the back edges that return round it."""
    first, source, target, _, _ = oriented
    start, head, twin = plane
    cursor, entering, free, leaving, returned, earlier = state
    for root in range(len(name)):
        if entering[root] != NONE:
            continue
        vertex, free[root] = root, start[name[root]]
        while vertex != root or cursor[root] < first[root + 1]:
            if cursor[vertex] < first[vertex + 1]:
                edge = order[cursor[vertex]]
                cursor[vertex] += 1
                other = target[edge]
                if other > vertex:
                    entering[other] = edge
                    vertex, free[other] = other, start[name[other]] + 1
                else:
                    leaving[edge] = free[vertex]
                    free[vertex] += 1
                    side = 0 if on_left[edge] else 1
                    earlier[edge], returned[other, side] = returned[other, side], edge
                continue
            child, vertex = vertex, source[entering[vertex]]
            dart = free[vertex]
            for side in range(2):
                edge, returned[vertex, side] = returned[vertex, side], NONE
                while edge != NONE:
                    head[dart], head[leaving[edge]] = name[source[edge]], name[vertex]
                    twin[dart], twin[leaving[edge]] = leaving[edge], dart
                    dart, edge = dart + 1, earlier[edge]
                if side == 0:
                    back = start[name[child]]
                    head[dart], head[back] = name[child], name[vertex]
                    twin[dart], twin[back] = back, dart
                    dart += 1
            free[vertex] = dart
