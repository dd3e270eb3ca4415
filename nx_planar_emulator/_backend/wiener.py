"""The Wiener index and its relatives."""

import math
from typing import Any

import networkx as nx
import numpy as np

from .._convert.exceptions import WeightError
from .._distances.network import EXACT_LIMIT
from .._distances.totals import Total
from .costs import searches
from .dispatch import serves
from .metric import Metric, is_connected
from .objections import Arguments, directed


def _node_named_weight(call: Arguments) -> str | None:
    if "weight" in call["G"]:
        return "NetworkX overwrites the degree of a node called 'weight'"
    return None


def _degrees(G: nx.Graph) -> list[int]:
    return [G.degree[node] for node in G._adj]


@serves(should_not=[searches()])
def wiener_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    metric = Metric(G, weight)
    sums = metric.totals(Total.SUM).values
    total = metric.sum(sums)
    if not G.is_directed():
        return metric.real(total / 2)
    if metric.kind is None:  # one distance that is a float makes the sum one
        rows = metric.rows(list(G))
        if any(isinstance(d, float) for row in rows for d in row.values()):
            return metric.real(total)
    elif not metric.network.measure.is_integral and len(G) > 1:
        return metric.real(total)
    if sums.max() >= EXACT_LIMIT:
        raise WeightError("the weights are integers too large to add up exactly")
    total = sum(map(int, sums))
    return total if metric.real is float else np.int64(total)


@serves(directed, _node_named_weight, should_not=[searches()])
def schultz_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    metric = Metric(G, weight)
    return metric.real(metric.sum(metric.totals(Total.SUM).values, _degrees(G)))


@serves(directed, _node_named_weight, should_not=[searches()])
def gutman_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    metric, degrees = Metric(G, weight), _degrees(G)
    sums = metric.totals(Total.WEIGHTED, weights=np.array(degrees)).values
    return metric.real(metric.sum(sums, degrees) / 2)


@serves(directed, should_not=[searches()])
def hyper_wiener_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    metric = Metric(G, weight)
    return metric.real(metric.sum(metric.totals(Total.PRONIC).values) / 2)
