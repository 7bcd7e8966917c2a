# SciPy's differential evolution.
_target_: globopt.peers.scipy.ScipyDifferentialEvolution
popsize: 15  # members for each variable
least_mutation: 0.5  # each generation draws its mutation constant between these two
most_mutation: 1.0
tol: 0.01  # the relative spread of values that ends a run
once: false  # one run, with no restart if it ends short of the target
refine: false  # end with a local search from the best point
