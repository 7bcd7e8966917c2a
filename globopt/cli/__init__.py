"""The command line: the only part of globopt that knows Hydra."""

from globopt.cli.command import main

__all__ = ["main"]
