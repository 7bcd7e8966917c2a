"""Check the ellipsoid method's two guarantees along a run, from its matrices alone."""

import math

import numpy as np

# Late in a run B is so ill-conditioned that the check would measure its own rounding.
_WORST_CONDITION = 1e9


class Auditor:
    def __init__(self, minimizer: np.ndarray) -> None:
        self._minimizer = np.array(minimizer, dtype=float)
        self._log_volumes: list[float] = []
        self._reach, self._is_over = 0.0, False

    def __call__(self, centre: np.ndarray, matrix: np.ndarray, radius: float) -> None:
        is_a_new_search = bool(self._log_volumes) and np.array_equal(matrix, np.eye(len(matrix)))
        self._is_over |= is_a_new_search or len(centre) != len(self._minimizer)
        if self._is_over or np.linalg.cond(matrix) > _WORST_CONDITION:
            self._is_over = True
            return
        self._log_volumes.append(np.linalg.slogdet(matrix)[1] + len(centre) * math.log(radius))
        offset = np.linalg.solve(matrix, centre - self._minimizer)
        self._reach = max(self._reach, float(np.linalg.norm(offset)) / radius)

    def figures(self) -> dict[str, float]:
        """`lemma` is the greatest ‖B⁻¹(x − x*)‖ / ((n + 1)·h), which Lemma 1.1 keeps within 1."""
        if len(self._log_volumes) < 2:
            return {}
        n, ratios = len(self._minimizer), np.exp(np.diff(self._log_volumes))
        q = math.sqrt((n - 1) / (n + 1)) * (n / math.sqrt(n * n - 1)) ** n if n > 1 else 0.5
        return {
            "q": q,
            "volume_ratio": float(ratios.mean()),
            "volume_departure": float(np.abs(ratios / q - 1).max()),
            "lemma": self._reach,
            "steps_checked": len(self._log_volumes),
        }
