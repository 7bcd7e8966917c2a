# CMA-ES, from the package cma.
_target_: globopt.peers.cma_es.CmaEs
sigma: 0.25  # the first step, as a share of each side
refine: false  # end with a local search from the best point
