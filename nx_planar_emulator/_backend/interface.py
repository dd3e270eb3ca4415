"""The object that NetworkX loads as the backend."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import networkx as nx

from .._api.apsp import terminal_apsp
from .._api.emulator import planar_distance_emulator
from . import centrality, distance_measures, planarity, shortest_paths, wiener  # noqa: F401
from .dispatch import SERVED, forget_conversion
from .objections import Arguments, Objection


def can_run(name: str, args: tuple[Any, ...], kwargs: Arguments) -> bool | str:
    """Return True, or why the answer might not be NetworkX's."""
    return name not in SERVED or _verdict(name, SERVED[name].cannot, args, kwargs)


def should_run(name: str, args: tuple[Any, ...], kwargs: Arguments) -> bool | str:
    """Return True, or why NetworkX would be as fast."""
    return name not in SERVED or _verdict(name, SERVED[name].should_not, args, kwargs)


def _verdict(
    name: str, objections: tuple[Objection, ...], args: tuple[Any, ...], kwargs: Arguments
) -> bool | str:
    defaults = SERVED[name].defaults
    call = defaults | dict(zip(defaults, args, strict=False)) | kwargs
    if len(call) > len(defaults):
        return "an argument is not supported"
    if not isinstance(call["G"], nx.Graph):
        return "G is not a NetworkX graph"
    for objection in objections:
        if reason := objection(call):
            return reason
    return True


def _unchanged(graph: Any, **options: Any) -> Any:
    """Conversion is free. A function reads the graph only when it needs to, through the cache."""
    return graph


def _own(dispatchable: Any) -> Callable[..., Any]:
    def run(G: nx.Graph, *args: Any, **kwargs: Any) -> Any:
        forget_conversion(G)
        return dispatchable.orig_func(G, *args, **kwargs)

    return run


interface = SimpleNamespace(
    can_run=can_run,
    should_run=should_run,
    convert_from_nx=_unchanged,
    convert_to_nx=_unchanged,
    **{name: served.run for name, served in SERVED.items()},
    **{function.name: _own(function) for function in (planar_distance_emulator, terminal_apsp)},
)
