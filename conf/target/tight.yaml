_target_: globopt.problems.targets.Tight
