# SciPy's dual annealing.
_target_: globopt.peers.scipy.ScipyDualAnnealing
visit: 2.62  # between 1 and 3: the greater, the more long jumps
maxiter: 1000  # iterations of one run
refine: false  # end with a local search from the best point
