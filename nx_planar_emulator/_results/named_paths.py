"""A path of vertices and arcs as the nodes or the edges of the user's graph."""

from itertools import pairwise

from .._graph.arrays import Array, Ints
from .._inputs.edges import UNKNOWN_KEY, Edge, unknown_edge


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
