"""The public functions and classes, and their argument checks."""
