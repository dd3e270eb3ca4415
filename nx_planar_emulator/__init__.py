"""Exact distances, small distance emulators and routes, on planar and street-like graphs."""

from ._api.betweenness import betweenness, edge_betweenness
from ._api.drawing import draw_emulator
from ._api.emulator import distance_preserver, planar_distance_emulator
from ._api.lazy import lazy_distance_matrix
from ._api.matrix import terminal_apsp, terminal_distance_matrix
from ._api.monge import CompactMonge, compact_monge, unit_monge_emulator
from ._api.oracle import DistanceOracle
from ._api.plane_graphs import face_distance_emulator, slice_decomposition
from ._api.points import attach_points
from ._api.querying import emulator_apsp, expand_edges, verify_emulator
from ._api.registration import register
from ._inputs.exceptions import NotPlanarError
from ._inputs.tables.table_graph import TableGraph

__version__ = "0.6.0"

__all__ = [
    "CompactMonge",
    "DistanceOracle",
    "NotPlanarError",
    "TableGraph",
    "attach_points",
    "betweenness",
    "compact_monge",
    "distance_preserver",
    "draw_emulator",
    "edge_betweenness",
    "emulator_apsp",
    "expand_edges",
    "face_distance_emulator",
    "lazy_distance_matrix",
    "planar_distance_emulator",
    "register",
    "slice_decomposition",
    "terminal_apsp",
    "terminal_distance_matrix",
    "unit_monge_emulator",
    "verify_emulator",
]

# Pickles and tracebacks name these classes by their public home, which will not move.
CompactMonge.__module__ = __name__
DistanceOracle.__module__ = __name__
NotPlanarError.__module__ = __name__
TableGraph.__module__ = __name__
