"""From what users hold to arrays: graphs, sparse arrays, weights, nodes and embeddings."""
