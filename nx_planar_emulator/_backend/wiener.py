"""The Wiener index and its relatives."""

import math
from operator import mul
from typing import Any

import networkx as nx
import numpy as np

from .._distances.totals import Total
from .costs import searches
from .dispatch import serves
from .engine import is_connected, totals, whole
from .objections import Arguments, weighted


def _node_named_weight(call: Arguments) -> str | None:
    return (
        "NetworkX overwrites the degree of a node called 'weight'"
        if "weight" in call["G"]
        else None
    )


def _degrees(G: nx.Graph) -> list[int]:
    return [G.degree[node] for node in G._adj]


@serves(weighted(), should_not=[searches()])
def wiener_index(G: nx.Graph, weight: Any = None) -> float:
    return sum(whole(totals(G, Total.SUM))) / 2 if is_connected(G) else math.inf


@serves(weighted(), _node_named_weight, should_not=[searches()])
def schultz_index(G: nx.Graph, weight: Any = None) -> float:
    if not is_connected(G):
        return math.inf
    return float(sum(map(mul, _degrees(G), whole(totals(G, Total.SUM)))))


@serves(weighted(), _node_named_weight, should_not=[searches()])
def gutman_index(G: nx.Graph, weight: Any = None) -> float:
    if not is_connected(G):
        return math.inf
    degrees = _degrees(G)
    return sum(map(mul, degrees, whole(totals(G, Total.WEIGHTED, weights=np.array(degrees))))) / 2


@serves(weighted(), should_not=[searches()])
def hyper_wiener_index(G: nx.Graph, weight: Any = None) -> float:
    return sum(whole(totals(G, Total.PRONIC))) / 2 if is_connected(G) else math.inf
