"""What is optimised."""

from globopt.problems.gkls_generator import gkls

__all__ = ["gkls"]
