_target_: globopt.backends.costs.NoCost
seconds: 0  # ignored
