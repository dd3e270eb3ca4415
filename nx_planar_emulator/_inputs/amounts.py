"""Reading the amount at each target of `DistanceOracle.accessibility`, such as its jobs."""

import copy
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from networkx.classes.reportviews import NodeDataView

from .._graph.arrays import Array, Floats, Ints
from .conversion import as_lengths, fits_floats
from .node_table import NodeTable
from .number_arrays import as_array, has_default_labels, is_pandas

_BY_POSITION = "If the amounts are in the order of the targets, pass amounts.to_numpy()."


def read_amounts(amounts: Any, targets: Any, vertices: Ints, nodes: NodeTable) -> Floats:
    """Return a finite number for each target.

    ``targets`` is the user's argument, of which only the labels are read. ``vertices`` has the
    vertex of each target.
    """
    if amounts is None:
        return np.ones(len(vertices))
    if isinstance(amounts, NodeDataView):
        amounts = dict(amounts)
    if is_pandas(amounts, "Series"):
        if is_pandas(targets, "Series"):
            amounts = _in_order_of_labels(amounts, targets.index)
        else:
            amounts = _in_order_of_nodes(amounts, nodes.nodes_of(vertices), nodes)
    elif isinstance(amounts, Mapping):
        amounts = _looked_up(amounts, nodes.nodes_of(vertices), nodes, advice="")

    expected = "amounts must list a number for each target, or map the nodes to numbers"
    values = as_array(amounts, expected, fill=np.nan)
    if values.shape != (len(vertices),):
        raise ValueError(
            f"amounts must have one number for each of the {len(vertices):,} targets, but its "
            f"shape is {values.shape}."
        )
    floats = _as_finite_floats(values)
    if floats is None:
        bad = next(i for i in range(len(values)) if _as_finite_floats(values[i : i + 1]) is None)
        (node,) = nodes.nodes_of(vertices[bad : bad + 1])
        (value,) = values[bad : bad + 1].tolist()
        raise ValueError(
            f"The amount at target {node!r} is {value!r}, but must be a finite number. Give 0 to a "
            "target that should not count, as with amounts.fillna(0) for a Series."
        )
    return floats


def _in_order_of_labels(amounts: Any, labels: Any) -> Any:
    """Match a Series of amounts to a Series of targets, whose index is ``labels``."""
    if amounts.index.equals(labels):
        return amounts
    mismatch = "The amounts and the targets are Series, and so are matched by their labels. But"
    if not (amounts.index.is_unique and labels.is_unique):
        raise ValueError(f"{mismatch} a label occurs more than once. {_BY_POSITION}")
    positions = amounts.index.get_indexer(labels)
    if (positions < 0).any():
        raise ValueError(
            f"{mismatch} no amount has the label {labels[positions < 0].tolist()[0]!r}. "
            f"{_BY_POSITION} If they are labelled by nodes, pass amounts.to_dict()."
        )
    if len(amounts) > len(labels):
        unused = amounts.index[~amounts.index.isin(labels)].tolist()[0]
        raise ValueError(
            f"{mismatch} no target has the label {unused!r}. To leave out such amounts, pass "
            "amounts.loc[targets.index]."
        )
    return amounts.iloc[positions]


def _in_order_of_nodes(amounts: Any, targets: list[Any], nodes: NodeTable) -> Any:
    """Match a Series of amounts to a plain list of targets."""
    labels = amounts.index.tolist()
    if labels == targets:
        return amounts
    by_node = dict(zip(labels, amounts.tolist(), strict=True))
    if len(by_node) < len(labels):
        repeated = amounts.index[amounts.index.duplicated()].tolist()[0]
        raise ValueError(
            f"The amounts are matched to the nodes by their labels, but {repeated!r} occurs more "
            "than once. To make each row a target, pass amounts.index as the targets."
        )
    is_in_doubt = has_default_labels(amounts) and len(labels) == len(targets)
    if is_in_doubt and all(target in by_node for target in targets):
        raise ValueError(
            "The labels of the amounts are 0, 1, 2 and so on, which may be nodes or mere "
            f"positions. If they are nodes, pass amounts.to_dict(). {_BY_POSITION}"
        )
    return _looked_up(by_node, targets, nodes, advice=f" {_BY_POSITION}")


def _looked_up(
    by_node: Mapping[Any, Any], targets: list[Any], nodes: NodeTable, advice: str
) -> list[Any]:
    """Return the amount of each target. Those of other nodes are not needed, and may be absent."""
    for label in by_node:
        if label not in nodes.index:
            raise ValueError(
                f"The amounts are matched to the nodes, but {label!r} is no node of G.{advice}"
            )
    if isinstance(by_node, defaultdict):
        by_node = copy.copy(by_node)  # a look-up would add to the user's own
    values = []
    for target in targets:
        try:
            values.append(by_node[target])
        except KeyError:
            raise ValueError(
                f"Target {target!r} has no amount. Give it 0, or pass only the nodes that have an "
                f"amount as the targets.{advice}"
            ) from None
    return values


def _as_finite_floats(values: Array) -> Floats | None:
    if fits_floats(values):
        floats = values.astype(np.float64)
    else:
        numbers = as_lengths(list(values))
        if numbers is None:
            return None
        floats = numbers.values
    return floats if np.isfinite(floats).all() else None
