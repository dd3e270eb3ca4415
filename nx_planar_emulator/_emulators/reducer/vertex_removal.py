"""Removing the inner vertices of an emulator, wherever that adds no link.

To remove a vertex without changing any other distance, each way through it from one neighbour to
another becomes a *shortcut*. A shortcut is needless if there is a *witness*: a path between the
two neighbours that avoids the vertex and is no longer. A short Dijkstra search looks for witnesses.
It may miss one, which costs a needless shortcut but never a wrong distance.

This is the node contraction with witness search from which classic contraction hierarchies are
built. Here no hierarchy is built: a removed vertex is forgotten, and a vertex stays if its
shortcuts would outnumber its links. Degrees and searches are bounded by constants, so each attempt
takes constant time. A vertex is tried again only after a neighbour has been removed.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Floats, Index, Ints, indices, mask_of, pair_ends, pair_keys
from ..._graph.tolerances import Traits
from ..._graph.weighted import Links, compacted
from ..._runtime.kernels import kernel
from ..._runtime.workers import spans

#: Each pass tries the vertices of up to one of these degrees, so that cheap removals come first.
LOW_DEGREE_LIMITS = (2, 3, 4, 5)
#: By default two passes follow. On a mesh they take longer than all the others.
DEGREE_LIMITS = (*LOW_DEGREE_LIMITS, 7, 10)
#: A search for witnesses gives up after this many darts.
WITNESS_DARTS = 200
#: The vertices that one kernel call tries.
CALL_VERTICES = 2**13

#: The end of a list, or the absence of a dart. Its `_twin` is negative too.
_NO_DART = -1

# The status of a vertex.
_UNTRIED = 0
_TRIED = 1  # its removal has failed, and no neighbour has been removed since
_TERMINAL = 2


class _Graph(NamedTuple):
    """A graph that can be edited: the darts that leave each vertex form a doubly linked list.

    Edge ``e`` has the darts ``2e`` and ``2e + 1``, one for each direction. An arc without an
    opposite is an edge too, whose other dart is infinitely long. For the single arc 0 -> 1 of
    length 5, ``head`` is ``[1, 0]``, ``length`` is ``[5, inf]`` and ``first`` is ``[0, 1]``.
    """

    first: Ints  # vertex -> the first dart in its list
    degree: Ints  # vertex -> the number of darts in its list
    head: Ints  # dart -> the vertex that it enters
    following: Ints  # dart -> the next dart in its list
    previous: Ints  # dart -> the dart before it in its list
    length: Floats  # dart -> its length; both darts of a deleted edge have inf


class _Rules(NamedTuple):
    """What decides whether a shortcut is needed."""

    is_symmetric: bool
    tie_factor: float  # a witness may be this many times as long as the shortcut, for rounding
    longest_distance: float  # no shortest path is longer, so no longer shortcut is needed


class _Plan(NamedTuple):
    """The removal of one vertex. Its neighbours are numbered by their darts' order in ``star``."""

    star: Ints  # the darts that leave the vertex
    neighbors: Ints  # their heads
    shortcut: Floats  # neighbour, neighbour -> the length of the shortcut, or inf if none is needed
    existing: Ints  # for a needed shortcut: the dart that joins the two already, or a negative


class _Search(NamedTuple):
    """Scratch for the search for witnesses."""

    distance: Floats  # vertex -> its distance from the source; inf between searches
    queue: Ints  # the vertices that are settled, followed by those that are only reached


def remove_vertices(
    links: Links, terminals: Ints, traits: Traits, degree_limits: tuple[int, ...] = DEGREE_LIMITS
) -> Links:
    """Return at most as many links, on fewer vertices, with the same distances among terminals."""
    original_vertex, links, terminals = compacted(links, terminals)
    n = len(original_vertex)
    graph = _editable_graph(links, n, traits.is_symmetric)
    rules = _Rules(traits.is_symmetric, 1 + traits.tie_tolerance, float(traits.bound))
    status = np.where(mask_of(n, terminals), _TERMINAL, _UNTRIED).astype(np.int32)
    inner = np.delete(indices(n), terminals)
    search = _Search(np.full(n, np.inf), np.empty(WITNESS_DARTS + 1, np.int32))

    for limit in degree_limits:
        plan = _Plan(
            star=np.empty(limit, np.int32),
            neighbors=np.empty(limit, np.int32),
            shortcut=np.empty((limit, limit)),
            existing=np.empty((limit, limit), np.int32),
        )
        for span in spans(len(inner), CALL_VERTICES):
            _try_vertices(graph, inner[span], limit, status, rules, plan, search)

    tail = graph.head[indices(len(graph.head)) ^ 1]  # a dart leaves the head of its twin
    darts = Links(tail, graph.head, graph.length)
    return darts.select(darts.weight < np.inf).renamed(original_vertex).simple(traits.is_symmetric)


def _editable_graph(links: Links, n: int, is_symmetric: bool) -> _Graph:
    """Make one edge of all the links between two vertices. Its even dart leaves the lower one."""
    tail, head, weight = links.select(links.tail != links.head)
    weight = weight.astype(float)
    keys = pair_keys(np.minimum(tail, head), np.maximum(tail, head))
    edge_keys, edge = np.unique(keys, return_inverse=True)
    length = np.full(2 * len(edge_keys), np.inf)
    if is_symmetric:
        np.minimum.at(length, 2 * edge, weight)
        length[1::2] = length[::2]
    else:
        np.minimum.at(length, np.where(tail < head, 2 * edge, 2 * edge + 1), weight)
    low, high = pair_ends(edge_keys)
    graph = _Graph(
        first=np.full(n, _NO_DART, np.int32),
        degree=np.zeros(n, np.int32),
        head=np.column_stack([high, low]).ravel(),
        following=np.empty(len(length), np.int32),
        previous=np.empty(len(length), np.int32),
        length=length,
    )
    _insert_all_darts(graph)
    return graph


@kernel
def _twin(dart: int) -> int:
    """Return the other dart of the same edge."""
    return dart ^ 1


@kernel
def _insert_all_darts(graph: _Graph) -> None:
    """Fill the lists, which are empty, from ``graph.head``."""
    for dart in range(len(graph.head)):
        _insert_dart(graph, dart)


@kernel
def _insert_dart(graph: _Graph, dart: int) -> None:
    """Put a dart at the front of its tail's list."""
    tail = graph.head[_twin(dart)]
    old_first = graph.first[tail]
    graph.following[dart] = old_first
    graph.previous[dart] = _NO_DART
    if old_first >= 0:
        graph.previous[old_first] = dart
    graph.first[tail] = dart
    graph.degree[tail] += 1


@kernel
def _delete_dart(graph: _Graph, dart: int) -> None:
    """Take a dart out of its tail's list, and make it infinitely long."""
    tail = graph.head[_twin(dart)]
    previous = graph.previous[dart]
    following = graph.following[dart]
    if previous >= 0:
        graph.following[previous] = following
    else:
        graph.first[tail] = following
    if following >= 0:
        graph.previous[following] = previous
    graph.degree[tail] -= 1
    graph.length[dart] = np.inf


@kernel
def _try_vertices(
    graph: _Graph,
    vertices: Ints,
    degree_limit: int,
    status: Ints,
    rules: _Rules,
    plan: _Plan,
    search: _Search,
) -> None:
    """Remove each of these vertices that has a low degree, unless its removal would add links."""
    for vertex in vertices:
        while 0 < graph.degree[vertex] <= degree_limit and status[vertex] == _UNTRIED:
            status[vertex] = _TRIED
            star = plan.star[: graph.degree[vertex]]
            dart = graph.first[vertex]
            for index in range(len(star)):
                star[index] = dart
                plan.neighbors[index] = graph.head[dart]
                dart = graph.following[dart]
            if not _plan_shortcuts(graph, star, rules, plan, search):
                break
            _replace_star(graph, star, plan)
            for neighbor in plan.neighbors[: len(star)]:
                if status[neighbor] == _TRIED:
                    status[neighbor] = _UNTRIED
            if len(star) == 1:  # the loop goes on only to follow a dead end all the way back
                vertex = plan.neighbors[0]


@kernel
def _plan_shortcuts(graph: _Graph, star: Ints, rules: _Rules, plan: _Plan, search: _Search) -> bool:
    """Fill ``plan`` with the shortcuts that replace a star, and tell whether they are few enough.

    They may add no more edges, and no more arcs, than the star has. A shortcut adds neither if it
    only shortens an arc that exists. The plan is incomplete if the answer is no.
    """
    length = graph.length
    shortcut = plan.shortcut
    spare_edges = len(star)
    spare_arcs = 0
    for source, dart in enumerate(star):
        if length[dart] < np.inf:
            spare_arcs += 1
        if length[_twin(dart)] < np.inf:
            spare_arcs += 1
        for target in range(len(star)):
            through = length[_twin(dart)] + length[star[target]]
            # In a symmetric graph each pair of neighbours is planned once, and mirrored below.
            is_planned = target > source if rules.is_symmetric else target != source
            is_candidate = is_planned and through <= rules.longest_distance
            shortcut[source, target] = through if is_candidate else np.inf

    for source, dart in enumerate(star):
        _drop_witnessed(graph, star, dart, shortcut[source], rules.tie_factor, search)
        for target in range(len(star)):
            if shortcut[source, target] == np.inf:
                continue
            if target < source and shortcut[target, source] < np.inf:
                existing = _twin(plan.existing[target, source])  # this edge is counted already
            else:
                existing = _dart_between(graph, plan.neighbors[source], plan.neighbors[target])
                if existing < 0:
                    spare_edges -= 1
            plan.existing[source, target] = existing
            if existing < 0 or length[existing] == np.inf:
                spare_arcs -= 1
        if spare_edges < 0 or spare_arcs < 0:
            return False

    if rules.is_symmetric:
        for source in range(len(star)):
            for target in range(source):
                shortcut[source, target] = shortcut[target, source]
    return True


@kernel
def _dart_between(graph: _Graph, tail: int, head: int) -> int:
    """Return the dart from ``tail`` to ``head``, or `_NO_DART`.

    It gives up in a very long list. The shortcut then becomes a parallel edge, which is harmless.
    """
    dart = graph.first[tail]
    for _ in range(WITNESS_DARTS + 1):
        if dart < 0 or graph.head[dart] == head:
            return dart
        dart = graph.following[dart]
    return _NO_DART


@kernel
def _replace_star(graph: _Graph, star: Ints, plan: _Plan) -> None:
    """Delete the edges of a star, and add the planned shortcuts.

    A new edge reuses the darts of a deleted one. The plan has made sure that there are enough.
    """
    for dart in star:
        _delete_dart(graph, dart)
        _delete_dart(graph, _twin(dart))
    reused = 0
    for source in range(len(star)):
        for target in range(source + 1, len(star)):
            there = plan.shortcut[source, target]
            back = plan.shortcut[target, source]
            if there < np.inf:
                dart = plan.existing[source, target]
            elif back < np.inf:
                dart = _twin(plan.existing[target, source])
            else:
                continue
            if dart < 0:
                dart = star[reused]
                reused += 1
                graph.head[dart] = plan.neighbors[target]
                graph.head[_twin(dart)] = plan.neighbors[source]
                _insert_dart(graph, dart)
                _insert_dart(graph, _twin(dart))
            graph.length[dart] = min(graph.length[dart], there)
            graph.length[_twin(dart)] = min(graph.length[_twin(dart)], back)


@kernel
def _drop_witnessed(
    graph: _Graph, star: Ints, to_source: int, shortcut: Floats, tie_factor: float, search: _Search
) -> None:
    """Set to inf each of one neighbour's shortcuts for which a search finds a witness.

    The neighbour is the head of the dart ``to_source``, and ``shortcut`` is its row of the plan.
    The search is Dijkstra's, and avoids the centre of the star. It sees so few vertices that a scan
    for the nearest is faster than a heap. A distance that is not yet final is still the length of
    a path, so it can be a witness.
    """
    head = graph.head.view(Index)
    queue = search.queue.view(Index)
    distance = search.distance
    center = head[_twin(to_source)]
    distance[head[to_source]] = 0.0
    queue[0] = head[to_source]
    settled = 0
    reached = 1
    darts_left = WITNESS_DARTS
    while True:
        # The search need go no further than the longest shortcut that has no witness yet. One that
        # is inf already passes the test too, and so does not count.
        radius = -1.0
        for target, dart in enumerate(star):
            longest_witness = shortcut[target] * tie_factor
            if distance[head[dart]] <= longest_witness:
                shortcut[target] = np.inf
            else:
                radius = max(radius, longest_witness)

        nearest = settled
        least = np.inf
        for index in range(settled, reached):
            if distance[queue[index]] < least:
                nearest = index
                least = distance[queue[index]]
        if least > radius or darts_left == 0:
            break
        vertex = queue[nearest]
        queue[nearest] = queue[settled]
        queue[settled] = vertex
        settled += 1

        dart = graph.first[vertex]
        while dart >= 0 and darts_left > 0:
            other = head[Index(dart)]
            total = least + graph.length[Index(dart)]
            if total <= radius and total < distance[other] and other != center:
                if distance[other] == np.inf:
                    queue[reached] = other
                    reached += 1
                distance[other] = total
            dart = graph.following[Index(dart)]
            darts_left -= 1
    for vertex in queue[:reached]:
        distance[vertex] = np.inf
