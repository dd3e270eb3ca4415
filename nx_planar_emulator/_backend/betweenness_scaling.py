"""Scaling betweenness as the installed NetworkX does.

The rule differs between releases, so NetworkX's own helpers apply it. They are private, and may
change or vanish. So before each call, `unknown_scaling` tries the same options on a path of a few
nodes. The call is declined unless the result is that of NetworkX's public function.
"""

import importlib
import inspect
import math
import random
from collections.abc import Callable, Collection
from itertools import pairwise, product
from typing import Any

import networkx as nx

from .._inputs.nodes import Node
from .betweenness_dicts import with_edge_keys
from .dispatch import networkx_own
from .objections import Arguments, Objection

Values = dict[Any, float]
#: Takes the sums over ordered pairs, the arguments of the call, and the sampled sources or None.
Scaling = Callable[[Values, Arguments, Collection[Node] | None], Values]

_WHOLE = "networkx.algorithms.centrality.betweenness"
_SUBSET = "networkx.algorithms.centrality.betweenness_subset"


def scale_nodes(values: Values, call: Arguments, sample: Collection[Node] | None) -> Values:
    k = None if sample is None else len(sample)
    return _rescale(_WHOLE, values, call, k=k, endpoints=call["endpoints"], sampled_nodes=sample)


def scale_subset_nodes(values: Values, call: Arguments, sample: Collection[Node] | None) -> Values:
    return _rescale(_SUBSET, values, call, endpoints=False)


def scale_edges(values: Values, call: Arguments, sample: Collection[Node] | None) -> Values:
    return _rescale_edges(_WHOLE, values, call, sample)


def scale_subset_edges(values: Values, call: Arguments, sample: Collection[Node] | None) -> Values:
    return _rescale_edges(_SUBSET, values, call, None)


def _rescale_edges(
    module: str, values: Values, call: Arguments, sample: Collection[Node] | None
) -> Values:
    G = call["G"]
    values = _rescale(module, values, call, sampled_nodes=sample)
    return with_edge_keys(G, values, call["weight"]) if G.is_multigraph() else values


def _rescale(module: str, values: Values, call: Arguments, **options: Any) -> Values:
    """Call the helper of a module of NetworkX, with those options that this release takes."""
    rescale = importlib.import_module(module)._rescale
    parameters = inspect.signature(rescale).parameters
    known = {name: value for name, value in options.items() if name in parameters}
    G = call["G"]
    return rescale(values, len(G), normalized=call["normalized"], directed=G.is_directed(), **known)


def unknown_scaling(name: str, scaling: Scaling) -> Objection:
    """Object unless ``scaling`` gives the values of NetworkX's function of this name."""

    def objection(call: Arguments) -> str | None:
        try:
            agrees = _agrees_on_a_path(name, scaling, call)
        except Exception:  # a private helper that has changed can raise anything
            agrees = False
        return None if agrees else "this NetworkX scales betweenness in a way that is not known"

    return objection


def _agrees_on_a_path(name: str, scaling: Scaling, call: Arguments) -> bool:
    """Make the call on a path of the same kind of graph, whose sums are easy to count."""
    path = _trial_path(call["G"])
    trial = call | {"G": path, "weight": "weight"}
    sample = None
    if "sources" in call:
        trial |= {"sources": [0, 1, 5], "targets": [2, 3, 4, 5]}
    elif call["k"] is not None:
        trial |= {"k": 3, "seed": random.Random(0)}
        sample = random.Random(0).sample(list(path), 3)

    sources = trial.get("sources", sample or path)
    routes = [
        range(source, target + 1) if source < target else range(target, source + 1)
        for source, target in product(sources, trial.get("targets", path))
        if source < target or (source > target and not path.is_directed())
    ]
    sums: Values
    if name.startswith("edge"):
        sums = {(u, v): sum(u in route and v in route for route in routes) for u, v in path.edges()}
    else:
        counted = routes if call.get("endpoints") else [route[1:-1] for route in routes]
        sums = {node: sum(node in route for route in counted) for node in path}

    found = scaling(sums, trial, sample)
    expected = networkx_own(name)(**trial)
    return list(found) == list(expected) and all(
        map(math.isclose, found.values(), expected.values())
    )


def _trial_path(G: nx.Graph) -> nx.Graph:
    """Return the path from 0 to 5. In a multigraph, one edge has an equal and a longer parallel."""
    if G.is_multigraph():
        path = nx.MultiDiGraph() if G.is_directed() else nx.MultiGraph()
    else:
        path = nx.DiGraph() if G.is_directed() else nx.Graph()
    path.add_edges_from(pairwise(range(6)))
    if G.is_multigraph():
        path.add_weighted_edges_from([(2, 3, 1), (2, 3, 2)])
    return path
