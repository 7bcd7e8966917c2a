# BIPOP-CMA-ES, from the package cma: restarts with large and small populations.
_target_: globopt.peers.cma_bipop.CmaBipop
sigma: 0.2  # the first step, as a share of each side
large_runs: null  # it ends after this many; null is 2, or no end with a target
refine: false  # end with a local search from the best point
