"""What a solver must be for the engine to run it. The methods themselves are in `solvers`."""
