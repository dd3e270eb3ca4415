import math
import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._emulators.slices.face_matrices import measure_from_face, walk_vertices
from nx_planar_emulator._graph.arrays import indices, ints
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.plane import trace_faces

from ..support import assert_emulates, each_family, instances, searched_matrix

pytestmark = pytest.mark.bounds


def density(M):
    return M[:-1, :-1] + M[1:, 1:] - M[1:, :-1] - M[:-1, 1:]


def assert_is_gadget(result, M):
    H, rows, columns = result
    M = np.array(M)
    assert nx.is_directed_acyclic_graph(H)
    assert all(type(w) is int and 0 <= w <= M.max() for *_, w in H.edges(data="weight"))
    for row, entries in zip(rows, M.tolist(), strict=True):
        assert nx.is_arborescence(H.subgraph(nx.descendants(H, row) | {row}))  # one path to each
        reached = nx.single_source_dijkstra_path_length(H, row)
        assert [reached[column] for column in columns] == entries
    levels = math.ceil(math.log2(len(M)))
    assert H.number_of_edges() <= 2 * sum(M.shape) + 2 * np.count_nonzero(density(M)) * levels


def random_lemma_2(rng):
    """Return U, V, the paper's P, and the matrix that its formula gives."""
    rows, columns = rng.integers(1, 30), rng.integers(2, 30)
    P = rng.integers(-1, columns - 1, 2 * rows - 2)
    U, V = rng.integers(0, 9, rows), rng.integers(0, 9, columns)
    M = [[U[x] + V[y] + np.sum(P[2 * x :] >= y) for y in range(columns)] for x in range(rows)]
    return U, V, P, M


@pytest.mark.parametrize("seed", range(40))
def test_matrix_and_both_compact_forms_give_exact_gadgets(seed):
    U, V, P, M = random_lemma_2(np.random.default_rng(seed))
    for form in (M, nxp.CompactMonge(U, V, P), nxp.compact_monge(M)):
        assert_is_gadget(nxp.unit_monge_emulator(form), M)


def round_cycle(n):
    return [[min((i - j) % n, (j - i) % n) for j in range(n)] for i in range(n)]


@pytest.mark.parametrize(
    "M",
    [
        pytest.param([[7]], id="the corner alone"),
        pytest.param([[3, 1, 2]], id="one row"),
        pytest.param([[3], [1], [2]], id="one column"),
        pytest.param(round_cycle(3), id="triangle: no next kept column"),
        pytest.param(round_cycle(4), id="4-cycle: the other triangle"),
        pytest.param(round_cycle(6), id="6-cycle: category II has a weight"),
        pytest.param(2 - np.eye(3, dtype=int), id="two faces of a prism"),
        pytest.param(
            [[1, 1, 2], [1, 2, 2], [2, 3, 2], [1, 2, 1], [2, 1, 1], [2, 2, 2]], id="two faces"
        ),
        pytest.param(np.random.default_rng(0).integers(0, 50, (13, 17)), id="not Monge"),
        pytest.param([[2**50, 0], [1.0, 2**40]], id="past 32 bits"),
    ],
)
def test_matrices_that_the_published_gadget_gets_wrong(M):
    assert_is_gadget(nxp.unit_monge_emulator(M), M)


def test_compact_form_is_never_expanded():
    n = 6000
    steps = np.arange(n - 1)
    apart = nxp.CompactMonge(
        n - 1 - np.arange(n), n - 1 - np.arange(n), np.column_stack([steps, steps, 0 * steps - 2])
    )
    H, rows, columns = nxp.unit_monge_emulator(apart)
    assert nx.dijkstra_path_length(H, rows[17], columns[5000]) == 4983
    wide = nxp.CompactMonge(np.zeros(60_000, int), np.ones(60_000, int), [])  # 29 GB as a matrix
    assert nxp.unit_monge_emulator(wide)[0].number_of_edges() == 120_000


@pytest.mark.parametrize(
    ("M", "message"),
    [
        ([[1, -1]], r"M\[0, 1\] is negative"),
        ([[1, 0.5]], "fractional entry 0.5"),
        ([[1, 2], [3]], "ragged"),
        ([[1, np.inf]], "finite"),
        ([[np.nan]], "finite"),
        ([["a"]], "numbers"),
        ([], "at least one entry"),
        ([1, 2], "must be a matrix"),
        (nxp.CompactMonge([0, -5], [1, 1], []), "negative"),
        (nxp.CompactMonge([0, 0], [1, 1], [(1, 0, 1)]), "outside"),
        (nxp.CompactMonge([0, 0], [1, 1], [0, 0, 0]), "triples"),
        (nxp.CompactMonge([], [1], []), "at least one entry"),
    ],
)
def test_bad_matrices_are_refused(M, message):
    with pytest.raises(ValueError, match=message):
        nxp.unit_monge_emulator(M)


@each_family
def test_face_emulator_is_exact_and_small(family):
    rng = random.Random(0)
    for G, _ in instances(family, 4, largest=90):
        embedding = nx.check_planarity(G)[1]
        edge = rng.choice(list(embedding.edges))
        face = embedding.traverse_face(*edge)
        H = nxp.face_distance_emulator(embedding, edge)
        assert_emulates(H, G, face)
        assert H.number_of_edges() <= 4 * len(face) + 8 * len(face) * math.ceil(
            math.log2(len(face))
        )
        assert nx.utils.graphs_equal(H, nxp.face_distance_emulator(embedding, face))


@pytest.mark.parametrize("face", [[0], [0, 2], [0, 1, 3]])
def test_what_is_no_face_is_refused(face):
    with pytest.raises(nx.NetworkXError, match="face"):
        nxp.face_distance_emulator(nx.check_planarity(nx.cycle_graph(5))[1], face)


@each_family
def test_part_of_a_face_against_any_walk_has_little_density(family):
    rng = random.Random(0)
    for G, _ in instances(family, 5, largest=120):
        G = nx.convert_node_labels_to_integers(G.subgraph(max(nx.connected_components(G), key=len)))
        plane = graph_input(G, Needs()).topology.plane
        faces = trace_faces(plane)
        face = faces.walk(int(np.diff(faces.start).argmax()))
        sources = ints([plane.head[face[-1]], *rng.choices(plane.head[face].tolist(), k=9)])
        walk = faces.walk(rng.randrange(len(faces.start) - 1))
        distances = measure_from_face(plane, int(face[0]), sources, indices(0), [walk])
        (matrix,) = distances.matrices
        columns = walk_vertices(plane, walk)
        expected = searched_matrix(G, distances.sources.tolist(), columns.tolist())
        np.testing.assert_array_equal(matrix.dense(), expected)
        assert abs(matrix.density).sum() <= 4 * len(walk)


@pytest.mark.parametrize("flip", [np.asarray, np.transpose, np.fliplr, np.flipud])
@pytest.mark.parametrize("offset", [0, -1])
@pytest.mark.parametrize("n", [2, 7, 150])
def test_triangle_with_undefined_entries(n, offset, flip):
    defined = flip(np.tri(n, k=offset, dtype=bool))
    M = np.where(defined, flip(np.array(round_cycle(n))), np.nan)
    for given in (M, np.ma.masked_array(np.nan_to_num(M), ~defined)):
        H, rows, columns = nxp.unit_monge_emulator(given)
        found = [nx.single_source_dijkstra_path_length(H, row) for row in rows]
        table = np.array([[reached[column] for column in columns] for reached in found])
        np.testing.assert_array_equal(table[defined], M[defined])
        assert min(weight for *_, weight in H.edges(data="weight")) >= 0
        assert H.number_of_edges() <= 4 * n + 4 * n * math.ceil(math.log2(n))
