"""The planar distance labels are exact, with every kind of separator."""

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._engines.planar_labels import labels
from nx_planar_emulator._engines.planar_labels.cuts import NO_CORNER
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._runtime.workers import Workers

from ..support import instances

FAMILIES = [shapes.grid, shapes.sphere, shapes.nested_triangles, shapes.tree]


def test_small_instances_reach_every_kind_of_separator(scaled_down, monkeypatch):
    kinds = set()
    choose_separator = labels.choose_separator

    def choose_and_record(*args):
        separator = choose_separator(*args)
        kinds.add((separator.needs_slide, separator.corner != NO_CORNER))
        return separator

    monkeypatch.setattr(labels, "choose_separator", choose_and_record)
    for family in FAMILIES:
        for G, terminals in instances(family, 12):
            nxp.terminal_apsp(G, terminals, method="separators")
    assert kinds == {(True, True), (True, False), (False, True), (False, False)}


def distance_from_labels(found, source, target):
    """Go to a portal of the source, along its path, and on from a portal of the target."""
    outward = slice(found.start[source], found.start[source + 1])
    inward = slice(found.start[target], found.start[target + 1])
    first, second = found.hub[outward, None], found.hub[inward]
    hops = found.distance[outward, None] + abs(first - second) + found.distance[inward]
    return min(hops[found.path[first] == found.path[second]], default=np.inf)


@pytest.mark.parametrize("family", FAMILIES)
def test_two_labels_alone_give_the_distance(family, scaled_down):
    for G, terminals in instances(family, 4):
        indexed = graph_input(G, Needs())
        vertices = indexed.vertices(terminals)
        found = labels.label_terminals(indexed.topology.plane, vertices, Workers())
        for source in range(min(len(terminals), 5)):
            expected = nx.single_source_shortest_path_length(G, terminals[source])
            for target, node in enumerate(terminals):
                assert distance_from_labels(found, source, target) == expected.get(node, np.inf)
