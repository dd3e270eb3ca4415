"""Between arrays and what users hold: NetworkX graphs, embeddings, dicts and matrices."""
