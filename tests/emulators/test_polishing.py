"""Polishing in lanes, by sweeps and by searches, and in parts."""

import math
import random

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators import contracted
from nx_planar_emulator._emulators.reducer import polishing, tight_arcs
from nx_planar_emulator._engines.hierarchy.queries import tight_lanes
from nx_planar_emulator._solvers.costs import Rate

from ..support import assert_close, dijkstra, is_integral, searched

LENGTHS = {
    "hops": lambda rng: 1,
    "integers that tie": lambda rng: rng.randint(1, 3),
    "floats": lambda rng: rng.uniform(1, 2),
    "ties that rounding breaks": lambda rng: rng.choice([0.1, 0.2, 0.3, 2**0.5]),
    "hidden edges": lambda rng: rng.choice([1, 2, 3, math.inf]),
    "zeros": lambda rng: rng.choice([0, 0, 1, 2]),
    "lengths that rounding hides": lambda rng: rng.choice([1e-20, 1e-15, 0.3, 1.0]),
    "zeros among floats": lambda rng: rng.choice([0, 0.1, 0.2, rng.random()]),
    "penalties": lambda rng: 1e12 if rng.random() < 0.05 else rng.random(),
}


@pytest.fixture
def sweeps(scaled_down, monkeypatch):
    """Record for each batch that gets a sweep whether the sweep's masks were usable."""
    outcomes = []
    by_sweep = tight_arcs.TightArcs._by_sweep

    def recording(*arguments):
        found = by_sweep(*arguments)
        outcomes.append(found is not None)
        return found

    monkeypatch.setattr(tight_arcs.TightArcs, "_by_sweep", recording)
    return outcomes


def instance(draw_length, directed, seed=0):
    """Return two separate maps with 70 terminals. A directed one has many one-way arcs."""
    rng = random.Random(seed)
    G = nx.disjoint_union(shapes.kings_grid(300, rng), shapes.delaunay(100, rng))
    if directed:
        G = G.to_directed()
        G.remove_edges_from([edge for edge in G.edges if rng.random() < 0.4])
    nx.set_edge_attributes(G, {edge: draw_length(rng) for edge in G.edges}, "weight")
    G.add_node("isolated")
    return G, [*rng.sample(range(len(G) - 1), 69), "isolated"]


def exact_emulator(G, terminals, **options):
    H = nxp.planar_distance_emulator(G, terminals, weight="weight", method="contracted", **options)
    assert_close(searched(H, terminals, dijkstra), searched(G, terminals, dijkstra), is_integral(G))
    return H


@pytest.mark.bounds
@pytest.mark.parametrize("lengths", LENGTHS)
@pytest.mark.parametrize("directed", [False, True])
def test_sweeps_polish_as_well_as_searches(lengths, directed, sweeps, set_constants):
    G, terminals = instance(LENGTHS[lengths], directed)
    by_sweeps = exact_emulator(G, terminals, polish=1)
    assert sweeps == [True] * 3
    set_constants(SEARCH_FOR_TIGHT_ARCS=Rate(0, 0))
    assert by_sweeps.size() <= 1.2 * exact_emulator(G, terminals, polish=1).size()
    assert len(sweeps) == 3


@pytest.mark.bounds
@pytest.mark.parametrize("lengths", LENGTHS)
@pytest.mark.parametrize("directed", [False, True])
def test_preserver_by_sweeps_of_the_whole_graph(lengths, directed, sweeps, set_constants):
    set_constants(SEARCHED_TERMINALS=1000)
    for seed in range(3):
        G, terminals = instance(LENGTHS[lengths], directed, seed)
        P = nxp.distance_preserver(G, terminals, weight="weight")
        expected = searched(G, terminals, dijkstra)
        assert_close(searched(P, terminals, dijkstra), expected, is_integral(G))
    assert sweeps == [True] * 9


@pytest.mark.parametrize("directed", [False, True])
def test_searches_take_over_where_rounding_hides_a_tight_arc(directed, sweeps, monkeypatch):
    tolerances = tight_lanes._Tolerances
    monkeypatch.setattr(tight_lanes, "_Tolerances", lambda _, *rest: tolerances(1.0, *rest))
    exact_emulator(*instance(LENGTHS["floats"], directed), polish=1)
    assert False in sweeps


@pytest.mark.parametrize("directed", [False, True])
def test_same_emulator_on_any_threads(directed, sweeps):
    G, terminals = instance(LENGTHS["integers that tie"], directed)
    one, three = (exact_emulator(G, terminals, polish=2, n_jobs=jobs) for jobs in (1, 3))
    assert list(one.edges(data=True)) == list(three.edges(data=True))
    assert sweeps == [True] * 12


def test_rounds_go_on_by_default_while_they_gain_much(monkeypatch):
    rng = random.Random(0)
    G = shapes.delaunay(5000, rng)
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 1.1) for edge in G.edges}, "weight")
    terminals = shapes.scattered(G, 100, rng)
    sizes = [
        nxp.planar_distance_emulator(G, terminals, weight="weight", polish=rounds).size()
        for rounds in range(5)
    ]
    last = next(i for i in range(1, 5) if sizes[i] >= 0.9 * sizes[i - 1])
    assert last > 1
    assert nxp.planar_distance_emulator(G, terminals, weight="weight").size() == sizes[last]


@pytest.mark.bounds
@pytest.mark.parametrize("lengths", LENGTHS)
@pytest.mark.parametrize("directed", [False, True])
def test_parts_are_exact_on_any_threads(lengths, directed, scaled_down, set_constants, monkeypatch):
    polished_sizes = []

    def recording(links, *arguments):
        polished_sizes.append(links.size)
        return polishing.polished(links, *arguments)

    set_constants(MOST_TERMINALS_AT_ONCE=60, LONGEST_BORDER=10)
    monkeypatch.delattr(contracted, "_first_emulator")
    monkeypatch.setattr(contracted, "polished", recording)
    G, terminals = instance(LENGTHS[lengths], directed)
    one, three = (exact_emulator(G, terminals, n_jobs=jobs) for jobs in (1, 3))
    assert list(one.edges(data=True)) == list(three.edges(data=True))
    assert polished_sizes
