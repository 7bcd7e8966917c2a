# SciPy's DIRECT.
_target_: globopt.peers.scipy.ScipyDirect
locally_biased: true  # DIRECT-l, or the original
refine: false  # end with a local search from the best point
