"""The object that NetworkX loads as the backend.

For each call NetworkX asks `can_run`, and under a priority also `should_run`. It then converts the
graph, and calls the attribute of `interface` that has the function's name.
"""

from functools import partial
from types import SimpleNamespace
from typing import Any

import networkx as nx

from .._api.emulator import distance_preserver, planar_distance_emulator
from .._api.matrix import terminal_apsp
from .._inputs.networkx_graphs.cache import keep_no_conversion

# Importing these modules enters their functions in SERVED.
from . import (  # noqa: F401
    betweenness,
    centrality,
    distance_measures,
    planarity,
    searches,
    shortest_paths,
    single_pairs,
    traveling_salesman,
    wiener,
)
from .dispatch import SERVED, Arguments


def can_run(name: str, args: tuple[Any, ...], kwargs: Arguments) -> bool | str:
    """Accept the call for now. A served function declines later, by raising its reason.

    NetworkX only logs a reason that is returned here, but shows the user one that is raised.
    """
    # NetworkX asks this before every conversion, so here is the time to keep it out of the cache.
    keep_no_conversion(args[0] if args else kwargs.get("G"))
    # After a late refusal, NetworkX's test mode falls back on a copy of G, where ``attr`` is lost.
    is_testing = getattr(nx._dispatchable, "_is_testing", False)
    if is_testing and name in SERVED and SERVED[name].named(args, kwargs).get("attr") is not None:
        return "attr= is given"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: Arguments) -> bool | str:
    """Return True, or the reason why NetworkX should answer the call itself."""
    if name not in SERVED:  # it is one of this package's own functions
        return True
    return SERVED[name].objection_under_priority(args, kwargs) or True


def _unchanged(graph: Any, **options: Any) -> Any:
    """Convert nothing. A function reads the graph only when it needs to, through the cache."""
    return graph


interface = SimpleNamespace(
    can_run=can_run,
    should_run=should_run,
    convert_from_nx=_unchanged,
    convert_to_nx=_unchanged,
    **{name: served.run for name, served in SERVED.items()},
    # This package's dispatchable functions accept this ``backend`` too.
    **{
        f"planar_emulator_{function.__name__}": partial(function, backend="networkx")
        for function in (distance_preserver, planar_distance_emulator, terminal_apsp)
    },
)
