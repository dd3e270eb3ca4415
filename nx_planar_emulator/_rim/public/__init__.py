"""The public functions. Each checks its arguments, converts, and calls a construction."""
