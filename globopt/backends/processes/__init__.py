"""Trials in worker processes, for Python objectives that hold the GIL."""

from globopt.backends.processes.backend import Processes

__all__ = ["Processes"]
