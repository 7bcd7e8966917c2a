"""Other libraries' solvers, adapted so that they are counted and stopped like globopt's own."""
