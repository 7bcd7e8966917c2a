_target_: my_compiled_solver.OneFifth
sigma: 0.3
