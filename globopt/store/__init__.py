"""Stored runs: the only link between solving and reporting. `docs/results.md` gives the format."""
