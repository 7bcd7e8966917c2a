_target_: globopt.solvers.scipy.ScipyDualAnnealing
refine: false  # end with a local search from the best point
