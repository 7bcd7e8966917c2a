_target_: bowl_solvers.Careful
