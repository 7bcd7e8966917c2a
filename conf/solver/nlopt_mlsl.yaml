_target_: globopt.solvers.nlopt.NloptMlsl
refine: false  # end with a local search from the best point
