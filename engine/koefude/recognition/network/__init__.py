"""The small networks of the `auto` method, on numpy and numba."""
