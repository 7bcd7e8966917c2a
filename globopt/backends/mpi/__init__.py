"""Trials on MPI ranks, and the process tree of Barkalov et al., section 4.2."""

from globopt.backends.mpi.backend import Mpi

__all__ = ["Mpi"]
