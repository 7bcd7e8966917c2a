"""One solver on one problem: the loop, with the budget, target and clock that all solvers share."""
