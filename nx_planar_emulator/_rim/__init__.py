"""The top layer, and the only one that knows NetworkX: public functions and their checks."""
