_target_: globopt.backends.mpi.Mpi
