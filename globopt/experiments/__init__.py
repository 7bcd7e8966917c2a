"""Experiments as data: their tables, printed figures and claims. See `docs/experiments.md`."""
