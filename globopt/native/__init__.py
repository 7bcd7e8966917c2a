"""What compiled code is written with: typed state and arrays, kernels, and a checked mode.

`docs/compiled-solvers.md` is the guide.
"""
