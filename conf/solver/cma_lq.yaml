# lq-CMA-ES, from the package cma: CMA-ES with a linear or quadratic model.
_target_: globopt.peers.cma_lq.CmaLq
sigma: 0.2  # the first step, as a share of each side
refine: false  # end with a local search from the best point
