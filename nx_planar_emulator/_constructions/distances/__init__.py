"""Distances among terminals, by plain search or through shortest-path separators."""
