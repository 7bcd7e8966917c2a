_target_: globopt.solvers.nlopt.NloptCrs
refine: false  # end with a local search from the best point
