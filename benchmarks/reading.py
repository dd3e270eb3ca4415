"""Reading a NetworkX graph: the way from its dicts to the arrays that the kernels search."""

import networkx as nx

from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input

from . import datasets
from .measure import figure, gain, settled, typical


def _grid(side):
    G = nx.grid_2d_graph(side, side)
    nx.set_edge_attributes(G, 1.5, "weight")
    return G


def _with_string_nodes():
    return nx.relabel_nodes(datasets.load("ny_length"), "junction {}".format)


GRAPHS = {
    "Manhattan streets, with OSMnx's attributes": lambda: datasets.load("manhattan_drive"),
    "Luxembourg roads": lambda: datasets.load("luxembourg"),
    "New York roads": lambda: datasets.load("ny_length"),
    "New York roads, with strings as nodes": _with_string_nodes,
    "Small grid, with tuples as nodes": lambda: _grid(8),
    "Large grid, with tuples as nodes": lambda: _grid(2237),
}


def _read(G):
    return graph_input(G, Needs("weight")).network()


def reading():
    for title, make in GRAPHS.items():
        G = settled(make())
        run = typical(_read, G)
        arcs = len(run.result.topology.arcs.head)
        to_array = typical(nx.to_scipy_sparse_array, G)
        yield {
            "graph": title,
            "edges": figure(G.number_of_edges()),
            "ns for each arc": figure(round(1e9 * run.seconds / arcs)),
            "nx.to_scipy_sparse_array": gain(to_array.seconds, run.seconds),
        }
        del G, run, to_array
