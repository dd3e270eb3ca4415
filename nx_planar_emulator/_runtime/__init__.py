"""The lowest layer: compiling kernels and running them on threads."""
