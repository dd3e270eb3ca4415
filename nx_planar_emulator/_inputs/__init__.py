"""From what users hold to arrays: graphs, tables, sparse arrays, weights, nodes and embeddings."""
