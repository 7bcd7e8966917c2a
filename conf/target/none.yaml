_target_: globopt.problems.targets.NoTarget
