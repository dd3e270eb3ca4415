"""A slide's record and its distances, against one breadth-first search from each source."""

import networkx as nx
import numpy as np
import pytest

from nx_planar_emulator._graph.arrays import FAR, indices
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.mssp import RIGHT, min_distances_into, slide
from nx_planar_emulator._planar.pieces import copy_components
from nx_planar_emulator._planar.plane import face_walk
from nx_planar_emulator._planar.tour import euler_tour

from ..support import each_family, instances

pytestmark = pytest.mark.bounds


@each_family
def test_slide_round_a_face_records_every_fall_of_a_slack(family):
    for G, _ in instances(family, 3, largest=80):
        piece = copy_components(graph_input(G, Needs()).topology.plane).piece(0)
        tail = piece.graph.tails()
        vertices = indices(piece.graph.n)
        walk = face_walk(piece.plane, 0)
        sources = [0, *piece.head[walk].tolist()]

        copy = nx.Graph(zip(tail.tolist(), piece.head.tolist(), strict=True))
        searches = [nx.single_source_shortest_path_length(copy, source) for source in sources]
        distance = np.array([[found[vertex] for vertex in vertices] for found in searches])
        slack = 1 + distance[:, tail] - distance[:, piece.head]

        tour = euler_tour(piece)
        moves = slide(piece, tour, walk, RIGHT)
        for move in range(len(walk)):
            darts = moves.darts[moves.start[move] : moves.start[move + 1]]
            falls = np.bincount(darts, minlength=len(tail))
            np.testing.assert_array_equal(falls, np.maximum(slack[move] - slack[move + 1], 0))
        assert np.bincount(moves.darts).max() <= 2

        table = np.full(distance.shape, FAR, np.int32)
        min_distances_into(table, indices(len(sources)), moves, vertices)
        np.testing.assert_array_equal(table, distance)
