"""Benchmarks, and the real and generated graphs that they and the tests run on."""
