_target_: globopt.backends.processes.Processes
