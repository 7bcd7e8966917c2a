_target_: my_solvers.Cloud
share: 0.5
