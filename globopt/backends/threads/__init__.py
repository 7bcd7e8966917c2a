"""Trials on the threads of this process."""

from globopt.backends.threads.backend import Threads

__all__ = ["Threads"]
