"""The little that compiled code needs beyond Numba: a safe cache, pointers and system calls."""
