"""Trials on MPI ranks, and the process tree of Barkalov et al., section 4.2."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from globopt.backends.mpi.backend import Mpi

__all__ = ["Mpi"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a rank can start without any compiled code.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from globopt.backends.mpi.backend import Mpi

    return Mpi
