"""Betweenness beside igraph and NetworKit, and a whole study of a city."""

import random

import networkx as nx
import numpy as np

from . import datasets, peers, shapes
from .backend import OURS, SAMPLE, preferred
from .measure import figure, gain, once, settled, typical


def _row(title, G, weight, k=None):
    import networkit

    arcs, sample = peers.Arcs(G, weight), random.Random(0).sample(range(len(G)), SAMPLE)
    graph, weights = peers.igraph_of(arcs)
    igraph = typical(graph.betweenness, weights=weights, sources=sample)
    sources = list(map(list(G).__getitem__, sample))
    ours = nx.betweenness_centrality_subset(G, sources, G, weight=weight, **OURS)
    np.testing.assert_allclose(list(ours.values()), igraph.result, 1e-9, 1e-9, err_msg=title)
    kit_graph = peers.networkit_of(arcs)
    kit = typical(
        lambda: networkit.centrality.EstimateBetweenness(kit_graph, SAMPLE, False, True).run()
    )

    run, scale = (
        typical(nx.betweenness_centrality, G, k, weight=weight, seed=0, **OURS),
        (k or len(G)) / SAMPLE,
    )
    return {
        "graph": title,
        "sources": figure(k or len(G)),
        "seconds": figure(run.seconds),
        "MB": figure(round(run.megabytes)),
        "igraph": gain(scale * igraph.seconds, run.seconds),
        "NetworKit": gain(scale * kit.seconds, run.seconds),
    }


def betweenness():
    for name in ("manhattan_drive", "luxembourg", "ny_length", "koala_length", "warehouse"):
        G, weight = settled(datasets.load(name)), "weight" if name in datasets.WEIGHTED else None
        for *_, data in G.edges(data=True) if weight else ():
            data["weight"] = data["weight"] or 1
        for k in (None, 100) if name == "luxembourg" else (None,):
            yield _row(datasets.title(name), G, weight, k)
    G = settled(shapes.with_lengths(shapes.regular(5000, rng := random.Random(0)), rng))
    yield _row("Random 4-regular graph", G, "weight")
    yield _row("Random 4-regular graph, in hops", G, None)


def manhattan():
    """The largest strongly connected part, as OSMnx holds it, and 1,000 trips in it."""
    import osmnx

    G = osmnx.load_graphml(graphml_str=datasets.text("manhattan"))
    G, rng = osmnx.truncate.largest_component(G, strongly=True), random.Random(0)
    return G, [rng.choices(list(G), k=1000) for _ in range(2)]


def study(G, trips):
    import osmnx

    return (
        nx.closeness_centrality(G, distance="length"),
        nx.diameter(G, weight="length"),
        nx.betweenness_centrality(G, weight="length"),
        nx.edge_betweenness_centrality(G, weight="length"),
        osmnx.routing.shortest_path(G, *trips),
    )


def _sampled_study(G, trips):
    """Return the seconds of NetworkX alone, scaled from a sample of the sources."""
    import osmnx

    sample, inward = shapes.scattered(G, SAMPLE, random.Random(0)), G.reverse()
    seconds = sum(
        once(call).seconds
        for call in [
            lambda: [
                nx.single_source_dijkstra_path_length(inward, v, weight="length") for v in sample
            ],
            lambda: nx.eccentricity(G, sample, weight="length"),
            lambda: nx.betweenness_centrality(G, SAMPLE, weight="length", seed=0),
            lambda: nx.edge_betweenness_centrality(G, SAMPLE, weight="length", seed=0),
        ]
    )
    return seconds * len(G) / SAMPLE + once(osmnx.routing.shortest_path, G, *trips).seconds


def whole_study():
    G, trips = manhattan()
    theirs = _sampled_study(settled(G), trips)
    with preferred(cache_weights=True):
        run = typical(study, G, trips)
    yield {
        "NetworkX alone, s": figure(theirs),
        "with the two settings, s": figure(run.seconds),
        "as fast": gain(theirs, run.seconds),
    }
