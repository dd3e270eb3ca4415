"""`TableGraph` means what the multigraph of the same rows means, whatever holds the table."""

import copy
import io
import pickle
import pickletools
import random
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import WEIGHTS, assert_close, dijkstra, is_integral, searched, searched_matrix

pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")


def random_table(family, draw_length, seed, name=lambda number: 2**62 + number):
    """Return shuffled rows, with one-way edges, parallel edges and loops."""
    rng = random.Random(seed)
    plain = nx.convert_node_labels_to_integers(family(120, rng))
    ends = [edge for edge in plain.to_directed().edges if rng.random() < 0.85]
    ends += [*rng.sample(ends, len(ends) // 4), (0, 0), (1, 1)]
    rng.shuffle(ends)
    return {
        "source": [name(u) for u, _ in ends],
        "target": [name(v) for _, v in ends],
        "weight": [draw_length(rng) for _ in ends],
        "toll": [rng.randint(-99, 99) for _ in ends],
    }


def multigraph(table, directed=True):
    G = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for row, (u, v, weight, toll) in enumerate(zip(*table.values(), strict=True)):
        G.add_edge(u, v, row, weight=weight, toll=toll)
    return G


@pytest.mark.bounds
@pytest.mark.parametrize("family", [shapes.grid, shapes.delaunay, shapes.random_graph])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("kind", range(len(WEIGHTS)))
def test_every_call_agrees_with_the_multigraph(family, directed, kind, scaled_down):
    table = random_table(family, WEIGHTS[kind], kind, *([str] if kind % 2 else []))
    T = nxp.TableGraph(table, directed=directed)
    G = multigraph(table, directed)
    assert list(T.nodes) == list(G) == list(T)
    assert T.edges == tuple(zip(table["source"], table["target"], range(G.size()), strict=True))
    terminals = random.Random(0).sample(list(G), 15)
    expected = searched(G, terminals, dijkstra)
    assert_close(nxp.terminal_apsp(T, terminals, weight="weight"), expected, is_integral(G))
    hops = nxp.terminal_distance_matrix(T, terminals)
    np.testing.assert_array_equal(hops, searched_matrix(G, terminals))

    H = nxp.planar_distance_emulator(T, terminals, weight="weight", carry=["toll"], edge_paths=True)
    assert_close(searched(H, terminals, dijkstra), expected, is_integral(G))
    assert nxp.verify_emulator(T, H, weight="weight")
    for *_, arc in H.edges(data=True):
        assert sum(G.edges[edge]["toll"] for edge in arc["edge_path"]) == arc["toll"]

    P = nxp.distance_preserver(T, terminals, weight="weight")
    assert set(P.edges) <= set(T.edges)
    kept = G.edge_subgraph(P.edges).copy()
    kept.add_nodes_from(terminals)
    assert_close(searched(kept, terminals, dijkstra), expected, is_integral(G))
    assert_close(nxp.terminal_apsp(P, terminals, weight="weight"), expected, is_integral(G))

    oracle = pickle.loads(pickle.dumps(nxp.DistanceOracle(T, weight="weight", carry=["toll"])))
    assert oracle.edges == T.edges
    source = terminals[0]
    volume = np.zeros(G.size())
    for target, distance in expected[source].items():
        rows = [row for *_, row in oracle.edge_path(source, target)]
        assert sum(table["weight"][row] for row in rows) == pytest.approx(distance, rel=1e-12)
        tolls = sum(table["toll"][row] for row in rows)
        assert oracle.distance(source, target, sum_of="toll") == tolls
        volume[rows] += 1
    flows = oracle.flows([source], terminals, np.ones((1, 15)), skip_unreachable=True)
    np.testing.assert_array_equal(flows, volume)

    other = multigraph(table | {"weight": table["weight"][::-1]}, directed)
    found = nxp.DistanceOracle(T).reweighted(table["weight"][::-1]).matrix(terminals)
    np.testing.assert_allclose(found, searched_matrix(other, terminals, search=dijkstra), 1e-12)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_betweenness_is_that_of_the_multigraph(directed, weight):
    table = random_table(shapes.grid, lambda rng: rng.randint(1, 2), seed=0)
    T = nxp.TableGraph(table, directed=directed)
    G = multigraph(table, directed)
    options = {"weight": weight, "normalized": False, "backend": "networkx"}
    expected = nx.betweenness_centrality(G, **options)
    assert nxp.betweenness(T, weight=weight) == pytest.approx(expected)
    by_row = {
        row: value for (*_, row), value in nx.edge_betweenness_centrality(G, **options).items()
    }
    found = nxp.edge_betweenness(T, weight=weight)
    assert tuple(found) == T.edges
    assert list(found.values()) == pytest.approx([by_row[row] for row in range(G.size())])


BIG = 2**53 + 1
ROADS = {"source": [BIG, BIG + 1, BIG], "target": [BIG + 1, 7, 7], "minutes": [1, 2, 9]}
FORMS = {
    "pandas": pd.DataFrame,
    "nullable": lambda table: pd.DataFrame(table).convert_dtypes(),
    "Arrow-backed": lambda table: pd.DataFrame(table).convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda table: pd.DataFrame(table, dtype=object),
    "categories": lambda table: pd.DataFrame(table).astype("category"),
    "index": lambda table: pd.DataFrame(table).set_index(["source", "target"]),
    "Polars": pl.DataFrame,
    "Arrow": pa.table,
    "batch": pa.RecordBatch.from_pydict,
    "dictionaries": lambda table: pa.table(
        {k: pa.array(v).dictionary_encode() for k, v in table.items()}
    ),
    "arrays": lambda table: {name: np.array(column) for name, column in table.items()},
    "generators": lambda table: {name: iter(column) for name, column in table.items()},
    "Series": lambda table: dict(pd.DataFrame(table)),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", [int, str])
def test_forms_of_a_table(form, name):
    table = ROADS | {end: list(map(name, ROADS[end])) for end in ("source", "target")}
    T = nxp.TableGraph(FORMS[form](table))
    assert T.nodes == (name(BIG), name(BIG + 1), name(7))
    assert {type(node) for node in T} == {name}
    distance = nxp.DistanceOracle(T, weight="minutes").distance(name(BIG), name(7))
    assert (distance, type(distance)) == (3, int)


@pytest.mark.parametrize("form", sorted(set(FORMS) - {"arrays"}))
@pytest.mark.parametrize("column", ["target", "minutes"])
@pytest.mark.parametrize("name", [int, str])
def test_missing_value_is_named_in_every_form(form, column, name):
    table = {"source": [name(1), name(2)], "target": [name(2), name(3)], "minutes": [1, 2]}
    table[column] = [table[column][0], None]
    with pytest.raises(ValueError, match=f"Column '{column}' has no (id|value) in row 1"):
        nxp.terminal_apsp(nxp.TableGraph(FORMS[form](table)), weight="minutes")


@pytest.mark.parametrize("form", FORMS)
def test_empty_table(form):
    T = nxp.TableGraph(FORMS[form]({"source": [], "target": [], "minutes": []}))
    assert (len(T), T.nodes, T.edges) == (0, (), ())
    assert nxp.terminal_apsp(T, weight="minutes") == {}
    assert len(nxp.planar_distance_emulator(T, None, weight="minutes")) == 0
    assert len(nxp.distance_preserver(T, None, weight="minutes")) == 0
    assert nxp.edge_betweenness(T, weight="minutes") == {}
    assert nxp.DistanceOracle(T, weight="minutes").reweighted([]).flows([], [], []).shape == (0,)


def test_ids_of_different_integer_types_stay_exact():
    huge = 2**64 - 1
    T = nxp.TableGraph({"source": np.uint64([huge, huge - 1]), "target": np.int64([-1, BIG])})
    assert T.nodes == (huge, -1, huge - 1, BIG)
    T = nxp.TableGraph({"source": np.uint64([BIG, 3]), "target": np.array([3.0, 4.0])})
    assert T.edges == ((BIG, 3, 0), (3, 4, 1))
    assert nxp.terminal_apsp(T, pa.array([BIG, 4]))[BIG][4] == 2


def test_unused_columns_may_hold_anything():
    odd = {
        "names": ["a", None, "c"],
        "lists": [[1], [], [2, 3]],
        "times": np.array([1, 2, 3], "m8[s]"),
    }
    tables = [
        FORMS[form](ROADS | {k: odd[k] for k in ("names", "lists")}) for form in ("Polars", "Arrow")
    ]
    if hasattr(pl, "Int128"):  # the oldest releases lack it
        tables.append(tables[0].with_columns(wide=pl.Series([2**100] * 3, dtype=pl.Int128)))
    tables.append(pd.DataFrame(ROADS | odd | {"mixed": [1, [2], "3"], "things": [len, print, 0]}))
    tables.append(ROADS | {"crs": "EPSG:4326", "version": 3, "short": [1], "xy": np.ones((3, 2))})
    for table in tables:
        T = pickle.loads(pickle.dumps(nxp.TableGraph(table)))
        assert nxp.terminal_apsp(T, weight="minutes")[BIG][7] == 3


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        (
            {"target": ["2", "7", "7"]},
            r"the number \d+ and the text '2'",
        ),
        ({"target": np.array([1, 2.0**53, 7])}, "'target' has the id 9.0072e.15 in row 1.*lost"),
        ({"target": np.float32([1, 2, 2**24])}, "'target' has the id .* in row 2.*lost"),
        ({"target": [1, 2.5, 7]}, "'target' has 2.5 in row 1"),
        ({"target": [1, 7, [7]]}, r"'target' has \[7\] in row 2"),
        ({"target": np.array([True, False, True])}, "'target' has True in row 0"),
        ({"target": np.array([1, 2, 3], "M8[ns]")}, "'target' has .*1970.* in row 0"),
        ({"target": np.ma.masked_equal([1, 2, 3], 2)}, "'target' has no id in row 1"),
        ({"source": ["a", "b", "c"], "target": ["b", " ", "a"]}, "'target' has no id in row 1"),
        ({"target": [1, 2]}, "'target' has 2 values, but the table has 3 rows"),
        ({"minutes": [1, -2, 3]}, "'minutes' has -2 in row 1, but a length must not be negative"),
        ({"minutes": [1, 2, "n/a"]}, "'minutes' has 'n/a' in row 2"),
        ({"minutes": ["1", "2", "n/a"]}, "'minutes' has 'n/a' in row 2"),
        ({"minutes": [1, Decimal("1e400"), 3]}, "'minutes' has Decimal.* in row 1"),
        (
            {"minutes": np.array([1, 2, 3], "m8[s]")},
            "'minutes' has the type timedelta",
        ),
        ({"minutes": np.ma.masked_equal([1, 2, 3], 3)}, "'minutes' has no value in row 2"),
        ({"minutes": np.array([1j, 2, 3])}, "'minutes' has .*j.* in row 0"),
    ],
)
def test_bad_value_is_named_with_its_column_and_row(changed, message):
    with pytest.raises(ValueError, match=message):
        nxp.terminal_apsp(nxp.TableGraph(ROADS | changed), weight="minutes")


def minutes_from_file(text, prepare=lambda table: table, names=("source", "target"), **options):
    table = prepare(pd.read_csv(io.StringIO(text), **options))
    T = nxp.TableGraph(table, *names)
    return nxp.terminal_apsp(T, weight="minutes")[T.nodes[0]][T.nodes[-1]]


HEADER = "source,target,minutes\n"


@pytest.mark.parametrize(
    ("text", "message", "way_out"),
    [
        (
            HEADER + "1,2,1.5\n,,\n2,3,2\n",
            r"no id in row 1. Drop such rows",
            {"prepare": lambda t: t.dropna(subset=["source"])},
        ),
        (
            HEADER + "a,b,1.5\n ,b,9\nb,c,2\n",
            "no id in row 1",
            {"prepare": lambda table: table[table["source"].str.strip() != ""]},
        ),
        (HEADER + '1,2,"1,5"\n2,3,2\n', "'1,5' in row 0", {"decimal": ","}),
        (
            "source;target;minutes\n1;2;1.5\n2;3;2\n",
            "columns are 'source;target;minutes'",
            {"sep": ";"},
        ),
        (
            "Source, target,minutes\n1,2,1.5\n2,3,2\n",
            "columns are 'Source'",
            {"names": ("Source", " target")},
        ),
        ("Roads,,\n" + HEADER + "1,2,1.5\n2,3,2\n", "columns are 'Roads'", {"skiprows": 1}),
        (HEADER + "1,2,1.5\n2,3a,2\n", "dtype=str", {"dtype": {"source": str, "target": str}}),
    ],
)
def test_files_as_people_save_them(text, message, way_out):
    with pytest.raises(ValueError, match=message):
        minutes_from_file(text)
    assert minutes_from_file(text, **way_out) == 3.5


@pytest.mark.parametrize("make_sources", [list, pd.Series])
def test_series_with_other_labels_are_aligned_as_advised(make_sources):
    table = {
        "source": make_sources([0, 1]),
        "target": pd.Series([1, 2]),
        "minutes": pd.Series([9, 1], index=[1, 0]),
    }
    with pytest.raises(ValueError, match=r"'minutes' has other labels.*pd\.DataFrame\(table\)"):
        nxp.terminal_apsp(nxp.TableGraph(table), weight="minutes")
    assert nxp.terminal_apsp(nxp.TableGraph(pd.DataFrame(table)), weight="minutes")[0][1] == 1


def test_large_ids_beside_an_empty_row():
    text = HEADER + f"{BIG},{BIG + 1},1.5\n,,\n{BIG + 1},{BIG + 2},2\n"
    with pytest.raises(ValueError, match="'source': 'Int64'"):
        minutes_from_file(text, pd.DataFrame.dropna)
    dtype = {"source": "Int64", "target": "Int64"}
    assert minutes_from_file(text, pd.DataFrame.dropna, dtype=dtype) == 3.5


def test_text_and_durations_are_converted_as_advised():
    for minutes, advice, convert in [
        (["1", "2", "9"], "pd.to_numeric", pd.to_numeric),
        (pd.to_timedelta([1, 2, 9], "s"), "total_seconds", lambda c: c.dt.total_seconds()),
    ]:
        table = pd.DataFrame(ROADS | {"minutes": minutes})
        with pytest.raises(ValueError, match=advice):
            nxp.terminal_apsp(nxp.TableGraph(table), weight="minutes")
        table["minutes"] = convert(table["minutes"])
        assert nxp.terminal_apsp(nxp.TableGraph(table), weight="minutes")[BIG][7] == 3


def test_arguments_that_do_not_fit_a_table():
    T = nxp.TableGraph(ROADS)
    for call, message in [
        (lambda: nxp.terminal_apsp(T, weight="km"), "no column 'km' for weight.*'minutes'"),
        (lambda: nxp.DistanceOracle(T, carry=["km"]), "no column 'km' for carry"),
        (lambda: nxp.terminal_apsp(T, weight=lambda *_: 1), "cannot be a function"),
        (lambda: nxp.terminal_apsp(T, directed=False), "directed=False to TableGraph"),
        (lambda: nxp.betweenness(T, source_weight="homes"), "one number per node"),
        (lambda: nxp.TableGraph(pl.LazyFrame(ROADS)), "not polars.*LazyFrame"),
        (lambda: nxp.TableGraph(pd.DataFrame(ROADS).iloc[:, [0, 0, 1]]), "several columns"),
        (lambda: nxp.terminal_apsp(pa.table(ROADS)), r"nxp.TableGraph\(G"),
    ]:
        with pytest.raises((ValueError, TypeError, nx.NetworkXError), match=message):
            call()
    homes = dict(zip(T, [5, 0, 0], strict=True))
    assert nxp.betweenness(T, weight="minutes", source_weight=homes)[BIG + 1] == 5


def test_later_changes_to_the_table_do_not_reach_it():
    table = FORMS["arrays"](ROADS | {"minutes": [1.0, 2.0, 9.0]})
    T = nxp.TableGraph(table)
    table["minutes"][:] = 100
    table["source"][:] = 0
    assert nxp.terminal_apsp(T, weight="minutes")[BIG][7] == 3


INDEXES = {
    "default": None,
    "shuffled": [2, 0, 1],
    "text": ["x", "y", "z"],
    "OSMnx": pd.MultiIndex.from_tuples([(BIG, BIG + 1, 0), (BIG + 1, 7, 0), (BIG, 7, 0)]),
}


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize("stored", [lambda x: x, lambda x: pickle.loads(pickle.dumps(x))])
def test_series_is_matched_by_the_index_of_the_table(index, stored):
    table = pd.DataFrame(ROADS, INDEXES[index])
    oracle = stored(nxp.DistanceOracle(stored(nxp.TableGraph(table))))
    minutes = table["minutes"]
    assert oracle.reweighted(minutes).distance(BIG, 7) == 3
    assert oracle.reweighted(minutes.iloc[::-1]).distance(BIG, 7) == 3
    assert oracle.reweighted(minutes.iloc[2:]).distance(BIG, 7) == 2
    for other in minutes.set_axis(["p", "q", "r"]), pd.concat([minutes.iloc[:2], minutes.iloc[:1]]):
        with pytest.raises(ValueError, match="to_numpy"):
            oracle.reweighted(other)
    if index != "default":
        with pytest.raises(ValueError, match="to_numpy"):
            oracle.reweighted(minutes.reset_index(drop=True))
    assert oracle.reweighted(minutes.to_numpy()).distance(BIG, 7) == 3


def test_other_forms_of_new_lengths():
    oracle = nxp.DistanceOracle(nxp.TableGraph(pl.DataFrame(ROADS)))
    by_edge = dict(zip(oracle.edges, ROADS["minutes"], strict=True))
    for lengths in (
        pl.Series(ROADS["minutes"]),
        pa.array(ROADS["minutes"]),
        by_edge,
        pd.Series(by_edge),
    ):
        assert oracle.reweighted(lengths).edge_path(BIG, 7) == [(BIG, BIG + 1, 0), (BIG + 1, 7, 1)]


def test_table_goes_to_dask_and_to_drawing():
    pytest.importorskip("dask.array")
    figure = pytest.importorskip("matplotlib.figure").Figure()
    T = copy.deepcopy(nxp.TableGraph(ROADS))
    assert nxp.lazy_distance_matrix(T, weight="minutes").compute()[0].tolist() == [0, 1, 3]
    H = nxp.planar_distance_emulator(T, [BIG, 7], weight="minutes", edge_paths=True, data=True)
    assert len(nxp.draw_emulator(T, H, ax=figure.subplots()).collections) == 3


def test_pickles_hold_plain_values_and_are_checked():
    T = nxp.TableGraph(pd.DataFrame(ROADS, INDEXES["OSMnx"]))
    for value in T, nxp.DistanceOracle(T, weight="minutes"):
        words = {str(argument) for _, argument, _ in pickletools.genops(pickle.dumps(value))}
        assert not any(
            word.startswith(("numpy", "pandas", "nx_planar_emulator.")) for word in words
        )
    for changed, message in [({"version": 99}, "Upgrade"), ({"nodes": [1]}, "damaged")]:
        with pytest.raises(ValueError, match=message):
            copy.copy(T).__setstate__(T.__getstate__() | changed)


def test_stored_files_open():
    tests = Path(__file__).parents[1]
    T = pickle.loads((tests / "inputs" / "table_graph_version_1.pickle").read_bytes())
    oracle = pickle.loads((tests / "api" / "oracle_version_4.pickle").read_bytes())
    assert T.edges == oracle.edges == ((BIG, BIG + 1, 0), (BIG + 1, 7, 1), (BIG, 7, 2))
    assert nxp.terminal_apsp(T, weight="minutes")[BIG][7] == oracle.distance(BIG, 7) == 3
    assert oracle.reweighted(pd.Series({"z": 1})).edge_path(BIG, 7) == [(BIG, 7, 2)]


def test_the_separator_that_an_error_names_reads_the_file():
    text = "source;target;km\n1;2;3\n"
    with pytest.raises(ValueError, match="sep=';'"):
        nxp.TableGraph(pd.read_csv(io.StringIO(text)))
    G = nxp.TableGraph(pd.read_csv(io.StringIO(text), sep=";"))
    assert nxp.terminal_apsp(G, weight="km")[1][2] == 3
