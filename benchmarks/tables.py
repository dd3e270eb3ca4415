"""From a table of edges to a distance matrix: by `TableGraph`, by NetworkX and by hand."""

import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp

from . import datasets
from .measure import figure, gain, once, settled, typical, warm_up

matrix = nxp.terminal_distance_matrix


def _shuffled_table(tails, heads, lengths):
    """Return the edges in a random order, with random ids of up to 60 bits."""
    rng = np.random.default_rng(0)
    ids = rng.choice(2**60, int(max(tails.max(), heads.max())) + 1, replace=False)
    table = pd.DataFrame({"source": ids[tails], "target": ids[heads], "length": lengths})
    return table.sample(frac=1, random_state=0, ignore_index=True)


def _by_table_graph(table, terminals):
    return matrix(nxp.TableGraph(table), terminals, weight="length")


def _by_networkx(table, terminals):
    G = nx.from_pandas_edgelist(table, edge_attr="length", create_using=nx.MultiDiGraph)
    return matrix(G, terminals, weight="length")


def _array_by_hand(table):
    numbers, ids = pd.factorize(pd.concat([table["source"], table["target"]]))
    ends = numbers[: len(table)], numbers[len(table) :]
    return sparse.coo_array((table["length"].to_numpy(), ends), (len(ids), len(ids))), ids


def _by_hand(table, terminals):
    A, ids = _array_by_hand(table)
    return matrix(A, ids.get_indexer(terminals), weight="weight")


def _in_a_new_process(way, table, terminals):
    """Run once, in a process that has no freed Python objects whose memory it could reuse."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_after_loading_kernels, way, table, terminals).result()


def _after_loading_kernels(way, table, terminals):
    warm_up()
    return once(way, settled(table), terminals)


def _some_ids(table, count):
    return random.Random(0).sample(table["source"].unique().tolist(), count)


def _new_york():
    edges = datasets.load("ny_length").edges(data="weight")
    return settled(_shuffled_table(*np.array([edge for edge in edges if edge[0] != edge[1]]).T))


def from_a_table():
    numbers = _new_york()
    strings = numbers.astype({"source": str, "target": str})
    for ids, table in ("integers", numbers), ("strings", strings):
        terminals = _some_ids(table, 1000)
        ours = typical(_by_table_graph, table, terminals)
        by_hand = typical(_by_hand, table, terminals)
        our_megabytes = _in_a_new_process(_by_table_graph, table, terminals).megabytes
        by_networkx = _in_a_new_process(_by_networkx, table, terminals)
        np.testing.assert_array_equal(ours.result, by_hand.result)
        np.testing.assert_array_equal(ours.result, by_networkx.result)

        few = terminals[:4]
        later = typical(matrix, nxp.TableGraph(table), few, weight="length")
        A, index = _array_by_hand(table)
        scipy = typical(csgraph.dijkstra, A.tocsr().astype(float), indices=index.get_indexer(few))
        yield {
            "ids": ids,
            "seconds": figure(ours.seconds),
            "MB": figure(round(our_megabytes)),
            "through NetworkX": gain(by_networkx.seconds, ours.seconds),
            "its MB": figure(round(by_networkx.megabytes)),
            "by hand": gain(by_hand.seconds, ours.seconds),
            "4 terminals later, s": figure(later.seconds),
            "SciPy": gain(scipy.seconds, later.seconds),
        }


def _brick_wall(row_count):
    """Return a grid of two-way streets in which every junction has three, with random lengths."""
    side = round((row_count / 3) ** 0.5)
    cell = np.arange(side * side).reshape(side, side)
    has_rung = (np.add.outer(np.arange(side - 1), np.arange(side)) % 2) == 0
    one = np.concatenate([cell[:, :-1].ravel(), cell[:-1][has_rung]])
    other = np.concatenate([cell[:, 1:].ravel(), cell[1:][has_rung]])
    lengths = np.random.default_rng(0).integers(10, 1000, len(one))
    return _shuffled_table(np.append(one, other), np.append(other, one), np.tile(lengths, 2))


def large_tables():
    for row_count in 10**6, 10**7:
        table = _brick_wall(row_count)
        terminals = _some_ids(table, 4)
        reading = once(nxp.TableGraph, table)
        first = once(matrix, reading.result, terminals, weight="length")
        yield {
            "rows": figure(len(table)),
            "TableGraph, s": figure(reading.seconds),
            "its MB": figure(round(reading.megabytes)),
            "first matrix of 4 terminals, s": figure(first.seconds),
            "MB": figure(round(first.megabytes)),
        }
