"""The GKLS test problems of Gaviano, Kvasov, Lera and Sergeyev (ACM TOMS Algorithm 829)."""

from globopt.problems.gkls_generator.classes import GklsClass, gkls

__all__ = ["GklsClass", "gkls"]
