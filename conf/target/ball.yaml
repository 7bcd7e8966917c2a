_target_: globopt.problems.targets.Ball
