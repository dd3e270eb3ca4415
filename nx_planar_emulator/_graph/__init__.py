"""Graphs as arrays, and plain search in them."""
