# Optuna's tree-structured Parzen estimator, for small budgets.
_target_: globopt.peers.optuna.OptunaTpe
most_trials: 1000  # it ends there, whatever the budget: its time grows with their square
refine: false  # end with a local search from the best point
