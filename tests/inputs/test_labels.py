"""The rule for labels: each call gives the right answer, or an error whose way out gives it."""

import collections
import math
import pickle
import re
from functools import partial

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp

pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")


def error_of(function, *arguments, **options):
    with pytest.raises((ValueError, TypeError, nx.NetworkXException)) as caught:
        function(*arguments, **options)
    return str(caught.value)


def way_out(message, condition, **names):
    """Evaluate the code that ends the sentence with this condition."""
    sentence = re.split(r"\.(?: |$)", message.partition(condition)[2])[0]
    found = re.search(r"(?:pass|call|as in|by|:) (.*)", sentence)
    assert found, message
    return eval(found[1], {"np": np, "math": math, "collections": collections} | names)


def stored(value):
    return pickle.loads(pickle.dumps(value))


@pytest.fixture(scope="module")
def line():
    G = nx.path_graph(10)
    nx.set_edge_attributes(G, 1, "toll")
    return nxp.DistanceOracle(G, carry=["toll"])


# Pairs of nodes


@pytest.mark.parametrize("query", ["distances", "sums", "paths", "edge_paths", "flows"])
def test_two_series_of_nodes_must_have_the_same_labels(line, query):
    special = {
        "sums": partial(line.distances, sum_of="toll"),
        "flows": partial(line.flows, trips=[2, 3]),
    }
    ask = special.get(query) or getattr(line, query)
    sources = pd.Series({"a": 0, "b": 8})
    targets = pd.Series({"b": 9, "a": 1})
    message = error_of(ask, sources, targets)
    for condition, meant in ("by their labels", [1, 9]), ("by position", [9, 1]):
        mended = way_out(message, condition, sources=sources, targets=targets)
        np.testing.assert_equal(ask(sources, mended), ask([0, 8], meant))
    repeated = pd.Series([0, 8], ["a", "a"])
    assert line.distances(repeated, repeated + 1).tolist() == [1, 1]


# Trips


def loaded(*trips):
    """Return the flows on `line` of some (source, target, count)."""
    return [sum(n for u, v, n in trips if min(u, v) <= edge < max(u, v)) for edge in range(9)]


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch])
def test_columns_of_a_table_go_by_name(line, library):
    trips = library({"3": [1, 2], "2": [10, 20]})
    expected = loaded((0, 3, 1), (1, 3, 2), (0, 2, 10), (1, 2, 20))
    assert line.flows([0, 1], [2, 3], trips).tolist() == expected
    assert "sources" in error_of(line.flows, [0, 1, 2], [2, 3], trips)

    trips = library({"x": [1, 2], "y": [10, 20]})
    mended = way_out(error_of(line.flows, [0, 1], [3, 2], trips), "in their order", trips=trips)
    assert line.flows([0, 1], [3, 2], mended).tolist() == expected


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("count", [2, 3, 4])
def test_ids_in_a_table_of_pairs_are_not_counted_as_trips(line, library, count):
    rows = [(0, 5, 7), (1, 4, 8), (2, 9, 1), (3, 0, 2)][:count]
    columns = map(list, zip(*rows, strict=True))
    trips = library(dict(zip(["origin", "destination", "count"], columns, strict=True)))
    for sources, targets in (trips["origin"], trips["destination"]), (None, None):
        message = error_of(line.flows, sources, targets, trips)
        volume = way_out(message, "three of its columns", flows=line.flows, trips=trips)
        assert volume.tolist() == loaded(*rows)


def test_default_labels_of_a_table_may_be_nodes_or_positions(line):
    trips = pd.DataFrame([[1, 2], [4, 8]], columns=[5, 6])
    by_node = loaded((0, 5, 1), (0, 6, 2), (1, 5, 4), (1, 6, 8))
    by_position = loaded((1, 5, 1), (1, 6, 2), (0, 5, 4), (0, 6, 8))
    names = {"sources": [1, 0], "targets": [5, 6], "trips": trips}
    message = error_of(line.flows, **names)
    for condition, expected in ("another order", by_node), ("in their order", by_position):
        assert line.flows([1, 0], [5, 6], way_out(message, condition, **names)).tolist() == expected
    assert line.flows([0, 1], [6, 5], trips).tolist() == by_node
    assert line.flows([1, 0], [6, 5], trips.rename_axis("origin")).tolist() == by_node

    rows = [row for _, row in trips.iterrows()]
    assert "pd.DataFrame(rows)" in error_of(line.flows, [0, 1], [6, 5], rows)
    assert line.flows([0, 1], [6, 5], pd.DataFrame(rows)).tolist() == by_node


def test_table_may_repeat_a_source_in_any_order(line):
    trips = pd.DataFrame({5: [1, 10, 100]}, index=[3, 2, 2])
    assert line.flows([2, 3, 2], [5], trips).tolist() == loaded((3, 5, 1), (2, 5, 110))
    assert "do not fit" in error_of(line.flows, [2, 3, 3], [5], trips)


def test_series_of_trips(line):
    rows = pd.DataFrame({"from": [1, 0, 2], "to": [5, 7, 6], "trips": [1, 10, 100]})
    expected = loaded(*rows.to_numpy())
    by_source = rows.set_index("from")["trips"]
    by_pair = rows.set_index(["from", "to"])["trips"]
    for arguments in [
        (rows["from"], rows["to"], rows["trips"] * 1),
        (rows["from"], rows["to"], rows.set_index("to")["trips"][::-1]),
        (rows["from"].tolist(), rows["to"].tolist(), by_source.sort_index()),
        (rows["from"], rows["to"][::-1], by_pair),
    ]:
        assert line.flows(*arguments).tolist() == expected

    names = {"sources": rows["from"], "targets": rows["to"]}
    for trips, condition in (by_source, "are the sources"), (rows["trips"][::-1], "label the rows"):
        message = error_of(line.flows, **names, trips=trips)
        mended = way_out(message, condition, **names, trips=trips)
        assert line.flows(**names, trips=mended).tolist() == expected
    assert "do not fit" in error_of(line.flows, rows["from"][:2], rows["to"][:2], rows["trips"])
    assert "do not fit" in error_of(line.flows, [1, 1], [5, 6], pd.Series({1: 4}))

    trips = by_pair.set_axis(by_pair.index[::-1])
    message = error_of(
        line.flows, rows["from"].set_axis(trips.index), [5, 7, 6], trips.copy()[::-1]
    )
    volume = way_out(message, "are pairs", flows=line.flows, trips=trips)
    assert volume.tolist() == loaded((2, 6, 1), (0, 7, 10), (1, 5, 100))


# Amounts

ZONES = pd.DataFrame({"node": [2, 0, 1], "jobs": [100, 1, 10]})


def amounts_at(oracle, targets, amounts):
    return oracle.accessibility([0, 1, 2], targets, amounts, cutoff=0).tolist()


def test_nodes_do_not_pass_for_the_labels_of_rows(line):
    targets = ZONES["node"]
    by_node = ZONES.groupby("node")["jobs"].sum()
    for amounts, condition in [
        (by_node, "are nodes"),
        (by_node.rename_axis(None), "are nodes"),
        (ZONES["jobs"][::-1], "label the rows"),
    ]:
        message = error_of(amounts_at, line, targets, amounts)
        mended = way_out(message, condition, amounts=amounts, targets=targets)
        assert amounts_at(line, targets, mended) == [1, 10, 100]


def test_readings_that_agree(line):
    ordered = ZONES.sort_values("node", ignore_index=True)
    by_node = ZONES.groupby("node")["jobs"].sum()
    for targets, amounts in [
        (ZONES["node"], ZONES["jobs"]),
        (ordered["node"], by_node),
        (ZONES["node"].tolist(), by_node),
        (ZONES["node"].set_axis(list("xyz")), by_node),
    ]:
        assert amounts_at(line, targets, amounts) == [1, 10, 100]
    assert amounts_at(line, ZONES["node"], pd.Series([4, 4, 4])) == [4, 4, 4]


def test_filtered_column_does_not_pass_for_amounts_by_node(line):
    targets = ZONES["node"][:2]
    message = error_of(amounts_at, line, targets, ZONES["jobs"])
    mended = way_out(message, "label the rows", amounts=ZONES["jobs"], targets=targets)
    assert amounts_at(line, targets, mended) == [1, 0, 100]


def test_positions_do_not_fit_the_order_of_the_graph():
    oracle = nxp.DistanceOracle(nx.path_graph("abc"))
    amounts = pd.Series([1, 10, 100])
    for targets in None, oracle.nodes:
        message = error_of(oracle.accessibility, ["a"], targets, amounts)
        mended = way_out(message, "in the order", amounts=amounts)
        assert oracle.accessibility(["a"], targets, mended, cutoff=1) == 11


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_amounts_for_other_nodes_or_too_few(form):
    oracle = nxp.DistanceOracle(nxp.TableGraph({"source": [0, 1], "target": [1, 2]}))
    amounts = form({2: 100, 1: 10, 0: 1, 77: 5})
    message = error_of(amounts_at, oracle, None, amounts)
    assert "to_numpy" not in message
    mended = way_out(message, "To leave out", amounts=amounts, oracle=oracle)
    assert amounts_at(oracle, None, mended) == [1, 10, 100]

    amounts = form({2: 100})
    mended = way_out(error_of(amounts_at, oracle, None, amounts), "all others", amounts=amounts)
    assert amounts_at(oracle, None, mended) == [0, 0, 100]


# Weights of nodes


@pytest.mark.parametrize("argument", ["source_weight", "target_weight"])
@pytest.mark.parametrize(
    "G", [nx.path_graph([2, 0, 1]), nxp.TableGraph({"source": [2, 0], "target": [0, 1]})]
)
def test_weights_of_nodes(G, argument):
    def through_middle(weights):
        return nxp.betweenness(G, **{argument: weights})[0]

    meant = {0: 0, 1: 3, 2: 40}
    expected = through_middle(meant)
    in_order = [40, 0, 3]
    for weights in [
        pd.Series(meant).rename_axis("node"),
        pd.Series(meant)[::-1],
        pd.Series(meant | {9: 5}),
        *(form(in_order) for form in (list, iter, np.array, pl.Series, pa.array)),
    ]:
        assert through_middle(weights) == expected
    for weights, condition in [
        (pd.Series(meant), "are nodes"),
        (pd.Series(in_order), "in the order"),
        (pd.Series({1: 3, 2: 40}), "all others"),
    ]:
        mended = way_out(error_of(through_middle, weights), condition, **{argument: weights})
        assert through_middle(mended) == expected
    series = pd.Series([30, 10, 0, 3], [2, 2, 0, 1])
    mended = way_out(error_of(through_middle, series), "To add up", series=series)
    assert through_middle(mended.rename_axis("node")) == expected
    assert "None of them is a node" in error_of(through_middle, pd.Series({"x": 1}))
    assert "another type" in error_of(through_middle, collections.Counter("122"))


# New lengths

ROADS = {"u": [1, 2, 1], "v": [2, 3, 3], "key": [0, 0, 0], "length": [2, 1, 9]}


@pytest.mark.parametrize("library", [pl.DataFrame, pa.table, dict])
@pytest.mark.parametrize("store", [lambda value: value, stored])
def test_table_without_labels_takes_no_labels_of_rows(library, store):
    oracle = store(nxp.DistanceOracle(store(nxp.TableGraph(library(ROADS), "u", "v"))))
    table = pd.DataFrame(ROADS).sort_values("length", ascending=False, ignore_index=True)
    for lengths in table["length"], table["length"][::-1], table["length"][:2]:
        assert "the pandas table from which" in error_of(oracle.reweighted, lengths)
    assert oracle.reweighted(library(ROADS)["length"]).distance(1, 3) == 3
    rebuilt = nxp.DistanceOracle(nxp.TableGraph(table, "u", "v"))
    assert rebuilt.reweighted(table["length"]).distance(1, 3) == 3


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("labels", [None, [7, 3, 5]])
def test_series_on_a_graph_must_be_labelled_by_edges(kind, labels):
    table = pd.DataFrame(ROADS, labels)
    oracle = nxp.DistanceOracle(nx.from_pandas_edgelist(table, "u", "v", create_using=kind))
    message = error_of(oracle.reweighted, table["length"])
    assert oracle.reweighted(way_out(message, "by its edges,", table=table)).distance(1, 3) == 3
    in_order = way_out(message, "in the order", lengths=pd.Series([2, 9, 1], labels))
    assert oracle.reweighted(in_order).distance(1, 3) == 3
    assert oracle.reweighted(pd.Series([4, 4, 4])).distance(1, 3) == 4


def test_keys_that_may_be_the_numbers_of_rows():
    table = pd.DataFrame({"u": [0, 0], "v": [1, 1], "key": [1, 0], "length": [5, 9]})
    table = table.set_index(["u", "v", "key"])
    oracle = nxp.DistanceOracle(nxp.TableGraph(table, "u", "v"))
    message = error_of(oracle.reweighted, table["length"])
    for condition, row in ("label the rows", 0), ("are edges", 1):
        lengths = way_out(message, condition, lengths=table["length"], table=table)
        assert oracle.reweighted(lengths).edge_path(0, 1) == [(0, 1, row)]


@pytest.mark.parametrize("form", [list, np.array, pl.Series, pa.array, dict, pd.Series])
def test_length_of_minus_one_is_closed_as_advised(form):
    oracle = nxp.DistanceOracle(nx.cycle_graph(3))
    lengths = form({(1, 2): 3, (0, 2): 2, (0, 1): -1} if form in (dict, pd.Series) else [-1, 2, 3])
    assert "To close an edge, give it math.inf" in error_of(oracle.reweighted, lengths)
    assert oracle.reweighted([math.inf, 2, 3]).distance(0, 1) == 5


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_cost_of_minus_one_is_closed_as_advised(library):
    table = library(ROADS | {"length": [-1, 1, 9]})
    message = error_of(nxp.DistanceOracle, nxp.TableGraph(table, "u", "v"), weight="length")
    assert "To close an edge, give it inf" in message
    mended = library(ROADS | {"length": [math.inf, 1.0, 9.0]})
    assert nxp.DistanceOracle(nxp.TableGraph(mended, "u", "v"), weight="length").distance(1, 3) == 9


@pytest.mark.parametrize("dtype", [int, float])
def test_masked_lengths_are_closed_as_advised(dtype):
    oracle = nxp.DistanceOracle(nx.path_graph(3))
    lengths = np.ma.array([5, 7], dtype, mask=[False, True])
    mended = way_out(error_of(oracle.reweighted, lengths), "To close", lengths=lengths)
    assert oracle.reweighted(mended).matrix([0], None).tolist() == [[0, 5, math.inf]]


def test_edge_that_is_named_twice_is_given_one_length():
    oracle = nxp.DistanceOracle(nx.path_graph(3))
    assert "Give each edge one length" in error_of(oracle.reweighted, {(0, 1): 7, (1, 0): 8})
    assert oracle.reweighted({(0, 1): 7, (1, 0): 7}).distance(0, 2) == 8


def test_float32_lengths_keep_their_precision():
    lengths = np.float32([0.1, 0.2, 0.3])
    T = nxp.TableGraph(pd.DataFrame(ROADS | {"length": lengths}), "u", "v")
    hops = nxp.DistanceOracle(T)
    forms = lengths, pd.Series(lengths), dict(zip(T.edges, lengths, strict=True))
    for oracle in nxp.DistanceOracle(stored(T), weight="length"), *map(hops.reweighted, forms):
        for each in oracle, stored(oracle):
            assert each.accessibility([1], [2], cutoff=0.1) == 1
