_target_: tests.support.problems.Bowls
label: bowls
fault: raise
knows_minimizer: true
