"""All shortest paths from a batch of terminals, as a mask for each arc of an emulator.

An arc is *tight* for a source if the distance to its tail plus its length is the distance to its
head. Floats need agree only up to the tolerance for ties. The paths of tight arcs from the source
are its shortest paths. The masks that this module gives have a bit for each source, as
``lane_masks.py`` explains, and keep two promises in each lane:

- Every vertex that the source reaches, apart from the source, has an arc into it with the bit.
- The arcs with the bit are tight, and form no cycle. Where lengths are 0 or negligible, some tight
  arcs are left out for that.

So a walk backward along any arcs with the bit ends at the source.

A sweep of the emulator's own contraction hierarchy finds the masks of a whole batch. An emulator
that is small, or has no small separators, takes one of Dijkstra's searches for each source instead.
"""

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.tight_lanes import TightLaneSweeps
from ..._graph.arrays import Floats, Index, Ints, Masks, distinct, indices
from ..._graph.dijkstra import Dijkstra
from ..._graph.traits import Traits
from ..._graph.weighted import Links, WeightedAdjacency
from ..._runtime.kernels import kernel
from .lane_masks import ArcLists, own_lanes, spread_lanes


class TightArcs:
    """Finds the masks for one emulator. Any number of threads may share it.

    ``lengths`` has the length of each arc. With a ``hierarchy``, the vertices must be its ranks.
    """

    def __init__(
        self, arcs: ArcLists, lengths: Floats, traits: Traits, hierarchy: Hierarchy | None
    ) -> None:
        self._arcs = arcs
        self._lengths = lengths
        self._tie_factor = 1 + traits.tie_tolerance
        by_tail = arcs.outgoing
        self._graph = WeightedAdjacency(arcs.first_out, arcs.head[by_tail], lengths[by_tail])
        self._sweeps = None
        if hierarchy is not None:
            self._sweeps = TightLaneSweeps(hierarchy, Links(arcs.tail, arcs.head, lengths), traits)

    def of_batch(self, sources: Ints) -> Masks:
        """Return the lanes in which each arc is tight. ``sources[i]`` has lane ``i``."""
        tight = None if self._sweeps is None else self._by_sweep(self._sweeps, sources)
        return self._by_searches(sources) if tight is None else tight

    def _by_sweep(self, sweeps: TightLaneSweeps, sources: Ints) -> Masks | None:
        """Return the masks, or None if rounding has left some vertex without a tight arc.

        That is possible, though rare, because a sweep adds up lengths in another order than a path.
        ``tight_lanes.py`` explains rising and flat arcs, and why only flat ones can form a cycle.
        """
        rising, flat, reached, entered = sweeps.sweep(sources)
        entered[sources] |= own_lanes(len(sources))
        if np.array_equal(entered, reached):
            return rising
        # The vertices that lack a rising arc get one flat arc each, so that no cycle forms.
        starts = distinct(self._arcs.tail[flat != 0])
        chosen_flat = spread_lanes(self._arcs, flat, starts, entered)  # this adds to ``entered``
        return rising | chosen_flat if np.array_equal(entered, reached) else None

    def _by_searches(self, sources: Ints) -> Masks:
        dijkstra = Dijkstra(self._graph)
        tight = np.zeros(len(self._lengths), np.uint32)
        position = np.empty(len(dijkstra.distance), np.int32)
        for lane, source in enumerate(sources.tolist()):
            order = dijkstra.search(source)
            position[order] = indices(len(order))
            search = dijkstra.distance, position
            _set_tight_lane(self._arcs, self._lengths, search, self._tie_factor, lane, tight)
        return tight


@kernel
def _set_tight_lane(
    arcs: ArcLists,
    lengths: Floats,
    search: tuple[Floats, Ints],
    tie_factor: float,
    lane: int,
    tight: Masks,
) -> None:
    """Set one lane of ``tight``, given each vertex's distance and its place in a search's order.

    An arc counts only if its head was settled after its tail, which rules out cycles.
    """
    distance, position = search
    for arc in range(len(lengths)):
        tail = Index(arcs.tail[arc])
        head = Index(arcs.head[arc])
        over_arc = distance[tail] + lengths[arc]
        is_tight = (over_arc <= distance[head] * tie_factor) & (over_arc < np.inf)
        is_later = position[head] > position[tail]
        tight[arc] |= (is_tight & is_later) << lane
