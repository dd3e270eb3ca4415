"""The slices, the separators and the types of arcs meet the paper's definitions."""

import random

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import each_family, instances


def faces_of(embedding):
    """Return the face on the right of each half-edge, as the set of its half-edges."""
    face_of = {}
    for half_edge in embedding.edges:
        if half_edge not in face_of:
            face = set()
            embedding.traverse_face(*half_edge, mark_half_edges=face)
            face_of |= dict.fromkeys(face, frozenset(face))
    return face_of


def slicings(embedding, width):
    """Yield the slices' nodes and the boundaries' edges, for each outer face and best offset."""
    face_of = faces_of(embedding)
    radial = nx.Graph((u, face) for (u, _), face in face_of.items())
    dual = nx.Graph((face, face_of[v, u]) for (u, v), face in face_of.items())
    longest = max(map(len, dual))
    for outer_face in (face for face in dual if len(face) == longest):
        depth = nx.single_source_shortest_path_length(radial, outer_face)
        for offset in range(width):
            band = {each: (depth[each] // 2 + offset) // width for each in radial}
            slices = set()
            for number in set(band.values()):
                inside = dual.subgraph(face for face in dual if band[face] >= number)
                for component in nx.connected_components(inside):
                    nodes = {u for face in component for u, _ in face if band[u] == number}
                    slices.add(frozenset(nodes))
            boundaries = [
                (u, v) for (u, v), face in face_of.items() if band[face] > band[face_of[v, u]]
            ]
            yield slices - {frozenset()}, boundaries


@each_family
def test_slices_separators_and_types_meet_their_definitions(family):
    for seed, (G, terminals) in enumerate(instances(family, 6, largest=90)):
        G = G.subgraph(max(nx.connected_components(G), key=len)).copy()
        terminals = {*G}.intersection(terminals) | {*list(G)[:2]}
        _, embedding = nx.check_planarity(G)
        options = {"embedding": embedding, "width": 1 + seed % 3}
        slice_of, separators = nxp.slice_decomposition(G, terminals, **options)
        H = nxp.planar_distance_emulator(G, terminals, method="slices", **options)

        slices = set(map(frozenset, nx.utils.groups(slice_of).values()))
        matches = [
            edges for found, edges in slicings(embedding, H.graph["width"]) if found == slices
        ]
        assert matches
        on_boundary = {u for edges in matches for u, _ in edges}
        on_separator = set().union(*separators)
        assert all(len(separator) <= 2 * H.graph["width"] + 2 for separator in separators)

        # Only the two ends of an edge may stay together.
        for part in nx.connected_components(G.subgraph(G.nodes - on_boundary - on_separator)):
            together = part & terminals
            assert len(together) < 2 or (len(together) == 2 and G.has_edge(*together))

        ends_by_type = {
            "1": (on_boundary, on_boundary),
            "2A(i)": (terminals | on_separator, on_separator),
            "2A(ii)": (on_separator, on_boundary),
            "2A(iii)A": (on_boundary, on_boundary),
            "2A(iii)B": (on_separator, on_boundary),
            "2B": (on_boundary, on_boundary),
            "2C": (terminals, terminals | on_boundary),
        }
        for u, v, arc_type in H.edges(data="type"):
            one, other = ends_by_type[arc_type]
            if u in G and v in G:
                assert (u in one and v in other) or (v in one and u in other)
            else:
                assert arc_type not in ("2A(i)", "2C")
                assert {u, v} & G.nodes <= one | other


def test_first_separator_of_a_single_slice_splits_the_terminals():
    G = nx.grid_2d_graph(25, 25)
    terminals = set(shapes.scattered(G, 30, random.Random(0)))
    slice_of, separators = nxp.slice_decomposition(G, terminals)
    assert set(slice_of.values()) == {0}
    sides = nx.connected_components(G.subgraph(G.nodes - separators[0]))
    assert max(len(side & terminals) for side in sides) <= 5 / 6 * len(terminals)


def test_connected_components_share_only_the_outermost_slice():
    G = nx.disjoint_union_all([nx.grid_2d_graph(7, 7)] * 3 + [nx.empty_graph(1)])
    slice_of, _ = nxp.slice_decomposition(G, [0, 24, 49, 73, 98], width=1)
    first, second, uncut, alone = (
        {slice_of[node] for node in part} for part in nx.connected_components(G)
    )
    assert len(first) == len(second) == 4
    assert first & second == uncut == alone == {0}
    assert nxp.slice_decomposition(nx.Graph(), None) == ({}, [])


@pytest.mark.parametrize("kind", ["view", "multigraph", "sparse", "table"])
def test_each_kind_of_graph_gives_the_separators_of_its_emulator(kind):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    terminals = list(G)[::13]
    options = {"width": 3}
    if kind == "view":
        graph = G.subgraph(G)
    elif kind == "multigraph":
        graph = nx.MultiGraph(G)
        graph.add_edges_from([(0, 1), (5, 5)])
    elif kind == "sparse":
        graph = pytest.importorskip("scipy.sparse").triu(nx.to_scipy_sparse_array(G))
        options["directed"] = False
    else:
        pytest.importorskip("pandas")
        graph = nxp.TableGraph(nx.to_pandas_edgelist(G), directed=False)
    slice_of, separators = nxp.slice_decomposition(graph, terminals, **options)
    H = nxp.planar_distance_emulator(graph, terminals, method="slices", **options)
    assert slice_of.keys() == set(G)
    ends = {u for u, _, arc_type in H.edges(data="type") if arc_type == "2A(i)"}
    assert set() < ends - set(terminals) <= set().union(*separators)


def test_graphs_and_widths_without_slices_are_refused():
    with pytest.raises(nxp.NotPlanarError):
        nxp.slice_decomposition(nx.complete_graph(5), None)
    with pytest.raises(ValueError, match="width"):
        nxp.slice_decomposition(nx.path_graph(3), None, width=0)
    one_way = nx.path_graph(3, nx.DiGraph)
    with pytest.raises(nx.NetworkXError, match="Pass an undirected graph"):
        nxp.slice_decomposition(one_way, [0, 2])
    assert nxp.slice_decomposition(nx.Graph(one_way), [0, 2]) == ({0: 0, 1: 0, 2: 0}, [{1}])
