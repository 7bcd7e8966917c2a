_target_: globopt.problems.targets.Box
