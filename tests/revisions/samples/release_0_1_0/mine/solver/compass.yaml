_target_: my_solvers.compass
smallest_step: 1e-4
