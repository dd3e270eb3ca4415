"""An oracle's paths as lists of the user's edges, and the refusal of lists that cannot fit."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .._graph.arrays import Array, Ints
from .._inputs.edges import UNKNOWN_KEY, Edge, unknown_edge
from .._runtime.memory import memory_limit, require_memory
from .._runtime.workers import Workers
from .._solvers.oracle.candidates import SMALL_BYTES
from .._solvers.oracle.oracles import Oracle

#: The bytes that Python takes for an empty list, an entry of a list, a short tuple, and an int.
LIST_BYTES = 64
ENTRY_BYTES = 8
TUPLE_BYTES = 64
INT_BYTES = 32
#: A sample has one in `PAIRS_PER_PROBE` pairs, and at most `MOST_PROBES`.
PAIRS_PER_PROBE = 32
MOST_PROBES = 256


def edges_along(names: Array, keys: Array | None, path: Ints) -> list[Edge]:
    """Return the edges of an oracle's path, each in the direction of travel.

    ``names`` has the node of each vertex. In a multigraph, ``keys`` has the key of each arc, or
    `UNKNOWN_KEY` for an arc whose edge a weight function has left unknown.
    """
    nodes = names[path[0]].tolist()
    if keys is None:
        return list(pairwise(nodes))
    path_keys = keys[path[1, 1:]].tolist()
    if keys.dtype.hasobject and UNKNOWN_KEY in path_keys:
        index = path_keys.index(UNKNOWN_KEY)
        raise unknown_edge(nodes[index], nodes[index + 1])
    return list(zip(nodes, nodes[1:], path_keys, strict=False))


def name_bytes(names: Array | None) -> int:
    """Return the bytes of the new object for an entry of a `name_array`. Small ints are shared."""
    return 0 if names is None or names.dtype.hasobject or names.itemsize == 1 else INT_BYTES


def paths_that_fit(
    oracle: Oracle, sources: Ints, targets: Ints, object_bytes: int, workers: Workers
) -> Iterator[Ints | None]:
    """Yield the oracle's paths, unless their lists cannot fit. A sample tells that at once.

    Each step of a path will be an entry of a list, with ``object_bytes`` of new objects.
    """
    step_bytes = ENTRY_BYTES + object_bytes
    most_bytes = len(sources) * (LIST_BYTES + step_bytes * oracle.graph.graph.n)
    limit = memory_limit() if most_bytes > SMALL_BYTES else np.inf

    def size_of(path: Ints | None) -> int:
        return ENTRY_BYTES if path is None else LIST_BYTES + step_bytes * path.shape[1]

    def require(size: float) -> None:
        way_out = "Pass fewer pairs at a time. Neither flows nor sum_of holds the paths."
        require_memory(size, f"The paths of {len(sources):,} pairs", way_out)

    probe_count = min(len(sources) // PAIRS_PER_PROBE, MOST_PROBES)
    if most_bytes > limit and probe_count > 0:
        probes = np.random.default_rng(0).integers(len(sources), size=probe_count)
        sample = oracle.paths(sources[probes], targets[probes], workers)
        require(sum(map(size_of, sample)) / probe_count * len(sources))
    size = 0
    for path in oracle.paths(sources, targets, workers):
        size += size_of(path)
        if size > limit:  # the sample may have missed the longest paths
            require(size)
        yield path
