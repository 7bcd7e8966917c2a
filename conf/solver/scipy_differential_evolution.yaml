_target_: globopt.solvers.scipy.ScipyDifferentialEvolution
popsize: 15  # members for each variable
refine: false  # end with a local search from the best point
