# NLopt's controlled random search.
_target_: globopt.peers.nlopt.NloptCrs
population: null  # null is 10 (N + 1)
first_point: 0.5  # as a share of each side
tolerance: 1e-6  # the step that ends a run, as a share of each side
once: false  # one run, with no restart if it ends short of the target
refine: false  # end with a local search from the best point
