"""Finding a few edges, the *overpasses*, without which a nearly planar graph is planar.

A crossing makes a small neighbourhood non-planar, so the graph is swept with overlapping windows.
Round a crossing the edges are put back from the outside in, and those that break planarity are the
overpasses. From the inside out, one wrong choice would open a crack to the rim of the graph.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from .._graph.arrays import Bools, Graph, Ints, graph_from_edges, ints, without_darts
from .._runtime.kernels import kernel
from .planarity import embed, is_planar
from .plane import PlaneGraph

#: Vertices in a window of the first sweep. Each further sweep has windows this many times larger.
FIRST_WINDOW, GROWTH = 1024, 8
#: A test of an edge costs this many visits of a dart by a search, and a call as much as this.
TEST_COST, CALL_COST = 16, 6000
#: A repair sees this many times more vertices than the obstruction has, or less if it must.
HORIZONS = (12, 5, 2, 1)


class Planarized(NamedTuple):
    plane: PlaneGraph  # without the overpasses
    overpasses: Ints  # one row of two vertices for each


class Allowance(NamedTuple):
    """When to give up. Work counts darts, as in a search, so the outcome is reproducible."""

    edges: int
    work: float
    work_if_local: float  # once a small obstruction has turned up, which promises success


class _GiveUpError(Exception):
    pass


class _Window(NamedTuple):
    """The vertices nearest to a centre, and their edges, sorted by the later end."""

    vertices: Ints
    earlier: Ints  # edge -> a place in ``vertices``
    later: Ints

    def edges_within(self, count: int) -> int:
        return int(self.later.searchsorted(count))


def planarize(graph: Graph, allowance: Allowance) -> Planarized | None:
    """Remove few edges from a graph that is not planar, or return None if that costs too much."""
    if len(graph.head) // 2 - (3 * graph.n - 6) > allowance.edges:
        return None
    try:
        return _Search(graph, allowance).run()
    except _GiveUpError:
        return None


class _Search:
    def __init__(self, graph: Graph, allowance: Allowance) -> None:
        self._graph, self._allowance = graph, allowance
        self._removed = np.zeros(len(graph.head), np.bool_)
        self._place = np.full(graph.n, -1, np.int32)
        self._overpasses: list[Ints] = []
        self._work, self._budget = 0, allowance.work

    def run(self) -> Planarized:
        size = FIRST_WINDOW
        while True:
            if self._sweep(size):
                self._spend(len(self._removed) // 2)
                if (plane := embed(without_darts(self._graph, self._removed))) is not None:
                    return Planarized(plane, ints(self._overpasses))
            size *= GROWTH

    def _sweep(self, size: int) -> bool:
        """Make all windows of one size planar, and tell whether that took any repair."""
        n, before = self._graph.n, len(self._overpasses)
        covered, centre = np.zeros(n + 1, np.bool_), 0
        while centre < n:
            window = self._window(centre, size)
            if self._is_planar(window, slice(None)):
                whole = len(window.vertices) < size
                covered[window.vertices[: size if whole else 2 * size // 3]] = True
                centre += int(covered[centre:].argmin())
                continue
            crossing, extent = self._locate(window)
            if extent <= FIRST_WINDOW // 4:
                self._budget = self._allowance.work_if_local
            self._repair(crossing, extent)
            if len(self._overpasses) > self._allowance.edges * min(
                0.2 + 2 * (centre + size) / n, 1
            ):
                raise _GiveUpError
        return len(self._overpasses) > before

    def _locate(self, window: _Window) -> tuple[int, int]:
        """Close in on one obstruction in a window that is not planar: its centre and its size."""
        size = self._obstruction(window)
        while True:  # the vertex that completes an obstruction is on it, so near the crossing
            nearer = self._window(int(window.vertices[size - 1]), size - 1)
            if self._is_planar(nearer, slice(None)):
                break
            window, size = nearer, self._obstruction(nearer)
        return int(window.vertices[0]), size

    def _repair(self, centre: int, size: int) -> None:
        for horizon in HORIZONS:
            around = self._window(centre, horizon * size)
            inner = around.edges_within(size)
            if self._is_planar(around, slice(inner, None)):
                break
        kept = np.ones(len(around.later), np.bool_)
        while not self._is_planar(around, kept):

            def planar_from(first: int) -> bool:
                return self._is_planar(around, kept & (np.arange(len(kept)) >= first))

            inner = bisect_left(range(inner), True, 1, key=planar_from) - 1
            kept[inner] = False
            self._remove(around.vertices[[around.earlier[inner], around.later[inner]]])

    def _obstruction(self, window: _Window) -> int:
        """Return how many of the window's vertices it takes not to be planar."""

        def fails(count: int) -> bool:
            return not self._is_planar(window, slice(window.edges_within(count)))

        return bisect_left(range(len(window.vertices)), True, key=fails)

    def _remove(self, ends: Ints) -> None:
        start, head = self._graph
        for tail, other in (ends, ends[::-1]):
            darts = slice(start[tail], start[tail + 1])
            self._removed[darts] |= head[darts] == other
        self._overpasses.append(ends)
        if len(self._overpasses) > self._allowance.edges:
            raise _GiveUpError

    def _window(self, centre: int, size: int) -> _Window:
        size = min(size, self._graph.n)
        # More edges than these are not planar anyway.
        window = _Window(*(np.empty(count, np.int32) for count in (size, 3 * size, 3 * size)))
        vertices, edges, darts = _fill_window(
            self._graph, self._removed, centre, self._place, window
        )
        self._work += darts
        return _Window(window.vertices[:vertices], window.earlier[:edges], window.later[:edges])

    def _is_planar(self, window: _Window, edges: slice | Bools) -> bool:
        earlier, later = window.earlier[edges], window.later[edges]
        self._spend(len(later))
        return len(later) < 9 or is_planar(graph_from_edges(int(later[-1]) + 1, earlier, later))

    def _spend(self, edges: int) -> None:
        self._work += CALL_COST + TEST_COST * edges
        if self._work > self._budget:
            raise _GiveUpError


@kernel
def _fill_window(
    graph: Graph, removed: Bools, centre: int, place: Ints, window: _Window
) -> tuple[int, int, int]:
    """Return the numbers of vertices, of edges, and of darts looked at."""
    start, head = graph
    vertices, earlier, later = window
    vertices[0], place[centre] = centre, 0
    done, seen, edges, darts = 0, 1, 0, 0
    while done < seen:
        vertex = vertices[done]
        darts += start[vertex + 1] - start[vertex]
        for dart in range(start[vertex], start[vertex + 1]):
            other = head[dart]
            if removed[dart]:
                continue
            if place[other] < 0 and seen < len(vertices):
                vertices[seen], place[other] = other, seen
                seen += 1
            elif 0 <= place[other] < done and edges < len(later):
                earlier[edges], later[edges] = place[other], done
                edges += 1
        done += 1
    for vertex in vertices[:seen]:
        place[vertex] = -1
    return seen, edges, darts
