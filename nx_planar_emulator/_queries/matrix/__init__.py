"""A distance matrix that is computed block by block, and what is made of its blocks."""
