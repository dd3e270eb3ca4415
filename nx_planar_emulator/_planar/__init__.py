"""Plane graphs: embedding, faces, pieces, and multiple-source shortest paths."""
