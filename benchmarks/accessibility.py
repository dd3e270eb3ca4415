"""Sums over all that lies within a radius, on the roads of Luxembourg by length."""

import random

import numpy as np
import pandas as pd

import nx_planar_emulator as nxp

from . import datasets
from .measure import figure, gain, settled, typical

CUTOFFS = 800, 2000, 5000, 10_000
#: With this beta, an amount counts half at 700 m.
BETA = 0.001


def _pandarm_network(G):
    import pandarm

    nodes = pd.DataFrame.from_dict(dict(G.nodes(data=True)), orient="index")
    edges = pd.DataFrame(G.edges(data="length"), columns=["u", "v", "length"])
    return pandarm.Network(
        nodes["x"], nodes["y"], edges["u"], edges["v"], edges[["length"]], twoway=False, crs=4326
    )


def accessibility():
    G = settled(datasets.load("luxembourg"))
    jobs = pd.Series(np.random.default_rng(0).integers(0, 100, len(G)), list(G), dtype=float)
    amounts = jobs.to_numpy()
    oracle = nxp.DistanceOracle(G, weight="length")
    network = _pandarm_network(G)
    network.set(jobs.index.to_series(), jobs)
    for cutoff in CUTOFFS:
        theirs = typical(network.aggregate, cutoff, func="sum", decay="linear")
        linear = typical(oracle.accessibility, None, None, amounts, cutoff=cutoff, decay="linear")
        np.testing.assert_allclose(linear.result, theirs.result, rtol=1e-4, atol=1e-3)
        options = {"cutoff": cutoff, "decay": "exponential", "beta": BETA}
        exponential = typical(oracle.accessibility, None, None, amounts, **options)
        yield {
            "cutoff, m": figure(cutoff),
            "pandarm, s": figure(theirs.seconds),
            "linear, s": figure(linear.seconds),
            "linear": gain(theirs.seconds, linear.seconds),
            "exponential, s": figure(exponential.seconds),
            "exponential": gain(theirs.seconds, exponential.seconds),
            "MB": figure(round(max(linear.megabytes, exponential.megabytes))),
        }


def _by_within(oracle, sources, targets, amounts, cutoff):
    near = oracle.within(sources, targets, cutoff)
    near.data = 1 - near.data / cutoff
    return near @ amounts


def few_sources_or_targets():
    G = settled(datasets.load("luxembourg"))
    oracle = nxp.DistanceOracle(G, weight="length")
    some = random.Random(0).sample(list(G), 1000)
    for question, sources, targets in (
        ("1,000 sources", some, None),
        ("100 targets", None, some[:100]),
    ):
        amounts = np.random.default_rng(0).random(len(targets or G))
        for cutoff in *CUTOFFS, 100_000:
            product = typical(_by_within, oracle, sources, targets, amounts, cutoff)
            options = {"cutoff": cutoff, "decay": "linear"}
            ours = typical(oracle.accessibility, sources, targets, amounts, **options)
            np.testing.assert_allclose(ours.result, product.result)
            yield {
                "question": question,
                "cutoff, m": figure(cutoff),
                "seconds": figure(ours.seconds),
                "within and a product": gain(product.seconds, ours.seconds),
            }
