"""BIPOP-CMA-ES (Hansen 2009): restarts with a doubling population, and small ones between them.

The rule for the restarts is that of `cma.fmin2(bipop=True)`. That function draws from NumPy's
global generator, so it cannot be seeded without disturbing the objective and other threads.
"""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.peers.base import Peer
from globopt.peers.cma_es import Sigma, population, run_once
from globopt.peers.rescaling import Rescaled

_LARGE_RUNS_WITHOUT_A_TARGET = 2
_LEAST_SHARE_OF_SIGMA = 0.01


class CmaBipop(Peer):
    name = "cma_bipop"
    revision = 1
    module = "cma"
    makes_batches = True

    sigma: Sigma = 0.2
    """The first step size, as a share of each side."""
    large_runs: Annotated[int, Field(ge=1, le=1000)] | None = None
    """It ends after so many runs with a doubled population. None is 2, or no end with a target."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        dimension, random = trials.spec.dimension, np.random.default_rng(seed)
        smallest = population(dimension, 0)

        def run(sigma: float, size: int, **options: float) -> Any:
            search = run_once(library, trials, random, sigma, popsize=size, **options)
            trials.refit()
            return search

        first = run(self.sigma, smallest)
        most_generations = first.opts["maxiter"]
        small_trials, large_trials, size = first.countevals, 0, smallest
        for large_run in range(trials.spec.length(self.large_runs, _LARGE_RUNS_WITHOUT_A_TARGET)):
            while small_trials < large_trials:
                sigma = self.sigma * _LEAST_SHARE_OF_SIGMA ** random.random()
                small = math.floor(smallest * (size / smallest) ** (random.random() ** 2))
                generations = min(most_generations, large_trials / 2 / small)
                small_trials += run(sigma, small, maxiter=generations).countevals
            size = population(dimension, large_run + 1)
            large_trials += run(self.sigma, size, maxiter=most_generations).countevals
