"""Graphs as arrays: search, planarity, pieces and multiple-source shortest paths."""
