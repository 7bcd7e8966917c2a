_target_: globopt.backends.threads.Threads
