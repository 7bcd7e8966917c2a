"""BFGS: an estimate H of the inverse Hessian, from each step s and the gradient's change y."""

# ruff: noqa: N806 - matrices are capitals

import numpy as np

from globopt.native import ieee
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct

_LEAST_COSINE = 1e-10  # between s and y


class InverseHessian(Struct):
    H: Matrix
    is_known: bool  # false until the first update
    Hy: Vector


def new_inverse_hessian(dimension: int) -> InverseHessian:
    return InverseHessian(H=np.zeros((dimension, dimension)), Hy=np.zeros(dimension))


@kernel
def has_positive_curvature(s: Vector, y: Vector) -> bool:
    """The curvature condition sᵀy > 0, with a margin. It keeps H positive definite."""
    return s @ y > _LEAST_COSINE * ieee.sqrt((s @ s) * (y @ y))


@kernel
def update(inverse: InverseHessian, s: Vector, y: Vector) -> None:
    """H ← H + ((1 + yᵀHy / sᵀy) ssᵀ − Hy sᵀ − s (Hy)ᵀ) / sᵀy, after which Hy = s."""
    H, Hy, n, curvature = inverse.H, inverse.Hy, len(s), s @ y
    if not inverse.is_known:  # H₀ = (sᵀy / yᵀy) I
        inverse.is_known, H[:], diagonal = True, 0.0, curvature / (y @ y)
        for i in range(n):
            H[i, i] = diagonal
    for i in range(n):
        Hy[i] = H[i] @ y
    factor = 1 + (y @ Hy) / curvature
    for i in range(n):
        for j in range(n):
            H[i, j] += (factor * s[i] * s[j] - Hy[i] * s[j] - s[i] * Hy[j]) / curvature


@kernel
def write_direction(inverse: InverseHessian, g: Vector, d: Vector) -> None:
    """The quasi-Newton direction d = −Hg, or steepest descent d = −g until H is known."""
    for i in range(len(g)):
        d[i] = -(inverse.H[i] @ g) if inverse.is_known else -g[i]
