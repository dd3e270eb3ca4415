"""Questions about any vertices of a network that is prepared once."""
