"""The fewest links that any exact emulator can have, beside the links of ours.

The bound is the rank of the matrix that has a row for each pair of terminals, with a 1 for each
edge of that pair's shortest path. "How it works" in the manual has the proof. That matrix is the
product of two sparse ones: the links of our emulator on each pair's path, and the edges under each
link. Our emulator only makes the rank cheap to compute, and has no bearing on its value.
"""

import random
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .measure import figure

#: The matrices hold small integers. A pivot below this is the rounding error of a 0.
LEAST_PIVOT = 1e-5


class Bound(NamedTuple):
    links: int  # of the default emulator
    rank: int


def in_general_position(A, rng):
    """Change each length by up to 0.1% at random, and lift the zeros. Symmetry is kept."""
    is_symmetric = (A != A.T).nnz == 0 and _has_symmetric_entries(A)
    entries = A.tocoo()
    is_free = entries.row < entries.col if is_symmetric else slice(None)
    rows, columns, lengths = entries.row[is_free], entries.col[is_free], entries.data[is_free]
    lengths = np.maximum(lengths, lengths[lengths > 0].min() / 1000)
    lengths = lengths * rng.uniform(1, 1.001, len(lengths))
    changed = sparse.csr_array((lengths, (rows, columns)), A.shape)
    return changed + changed.T if is_symmetric else changed


def _has_symmetric_entries(A):
    stored = sparse.csr_array((np.ones(A.nnz), A.indices, A.indptr), A.shape)
    return (stored != stored.T).nnz == 0


def lower_bound(A, terminals):
    """Return the bound for a sparse array with positive lengths and unique shortest paths."""
    is_symmetric = (A != A.T).nnz == 0
    H = nxp.planar_distance_emulator(A, terminals, weight="weight", edge_paths=True)
    links = [(u, v) for u, v in H.edges if u < v or not is_symmetric]
    paths_basis = _row_basis(_gram_of_paths(H, links, terminals, is_symmetric))
    edges_under = _edges_under(H, links, is_symmetric)
    edges_basis = _row_basis((edges_under @ edges_under.T).toarray())
    if len(edges_basis) == len(links):  # the links are independent, so they lose no rank
        return Bound(len(links), len(paths_basis))
    product = paths_basis @ edges_basis.T
    return Bound(len(links), len(_row_basis(product @ product.T)))


def _gram_of_paths(H, links, terminals, is_symmetric):
    """Return ``P.T @ P``, where ``P`` has a row for each pair, with a 1 for each of its links."""
    number = {node: index for index, node in enumerate(H)}
    tails, heads = np.array([(number[u], number[v]) for u, v in links], np.int32).T
    lengths = [H.edges[link]["weight"] for link in links]
    graph = sparse.csr_array((lengths, (tails, heads)), (len(H), len(H)))
    link_between = np.zeros(graph.shape, np.int32)
    link_between[tails, heads] = np.arange(len(links))
    if is_symmetric:
        link_between[heads, tails] = np.arange(len(links))

    vertices = np.array([number[node] for node in terminals])
    gram = np.zeros((len(links), len(links)))
    for sources in np.array_split(vertices, len(vertices) // 200 + 1):
        _, parents = csgraph.dijkstra(graph, not is_symmetric, sources, return_predecessors=True)
        paths = _links_by_pair(parents, vertices, link_between, len(links))
        gram += (paths.T @ paths).toarray()
    return gram


def _links_by_pair(parents, targets, link_between, link_count):
    """Walk back from every target in every shortest-path tree, all pairs one step at a time."""
    pair_count = len(parents) * len(targets)
    pairs = np.arange(pair_count)
    heads = np.tile(targets, len(parents))
    rows, columns = [], []
    while len(pairs):
        tails = parents[pairs // len(targets), heads]
        goes_on = tails >= 0
        pairs = pairs[goes_on]
        rows.append(pairs)
        columns.append(link_between[tails[goes_on], heads[goes_on]])
        heads = tails[goes_on]
    entries = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.ones(len(entries[0])), entries), (pair_count, link_count))


def _edges_under(H, links, is_symmetric):
    """Return the matrix that has a row for each link, with a 1 for each edge of its path."""
    column_of = {}
    rows, columns = [], []
    for row, link in enumerate(links):
        for edge in H.edges[link]["edge_path"]:
            name = frozenset(edge) if is_symmetric else edge
            rows.append(row)
            columns.append(column_of.setdefault(name, len(column_of)))
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)))


def _row_basis(gram):
    """Return independent rows that span the rows of a Gram matrix, by pivoted Cholesky.

    They are in reduced echelon form, whose entries are small, so products of them lose few digits.
    """
    factor, pivots, rank, _ = linalg.lapack.dpstrf(gram, tol=LEAST_PIVOT)
    order = pivots - 1
    basis = np.zeros((rank, len(gram)))
    basis[np.arange(rank), order[:rank]] = 1
    basis[:, order[rank:]] = linalg.solve_triangular(factor[:rank, :rank], factor[:rank, rank:])
    return basis


def smallest_possible():
    for name, counts in [
        ("manhattan_drive", [200]),
        ("luxembourg", [200, 1000]),
        ("ny_length", [200]),
        ("koala_length", [100, 200]),
    ]:
        G = datasets.load(name)
        arcs = peers.Arcs(G, "weight")
        A = in_general_position(peers.sparse_array(arcs), np.random.default_rng(0))
        for k in counts:
            terminals = [arcs.number[node] for node in shapes.scattered(G, k, random.Random(0))]
            links, rank = lower_bound(A, terminals)
            longer = nxp.planar_distance_emulator(A, terminals, weight="weight", polish=20)
            arcs_per_link = 2 if (A != A.T).nnz == 0 else 1
            yield {
                "graph": datasets.title(name),
                "k": figure(k),
                "links are": "edges" if arcs_per_link == 2 else "arcs",
                "the bound": figure(rank),
                "our links": figure(links),
                "ratio": f"{links / rank:.2f}",
                "with polish=20": f"{longer.size() / arcs_per_link / rank:.2f}",
            }
