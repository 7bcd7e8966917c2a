"""lq-CMA-ES (Hansen 2019): CMA-ES that ranks most of its points by a linear or quadratic model.

The settings are those of the author's script for BBOB, but for the bounds, which that leaves out.
"""

import itertools
import math
import warnings
from typing import Any

import numpy as np

from globopt.errors import TooManyVariablesError
from globopt.peers.base import Peer, finite_only
from globopt.peers.cma_es import Sigma, common_options, population
from globopt.peers.rescaling import Rescaled

# Fitting the full model takes about N⁶ operations, and a second or so at this N.
_MOST_VARIABLES = 40
# It searches BBOB's box, [−5, 5] in each variable. The model is best conditioned around zero.
_SIDE = 10.0
_WEIGHTS_EXPONENT = 0.7


class CmaLq(Peer):
    name = "cma_lq"
    revision = 1
    module = "cma"

    sigma: Sigma = 0.2
    """The first step size, as a share of each side."""

    def check(self, dimension: int) -> None:
        super().check(dimension)
        if dimension > _MOST_VARIABLES:
            raise TooManyVariablesError(
                f"{self.name} takes at most {_MOST_VARIABLES} variables, not {dimension}"
            )

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        # It warns of each point that it meets twice, as it does on a bound.
        warnings.filterwarnings("ignore", "x value already in Model", module=r"cma\.")
        dimension, random = trials.spec.dimension, np.random.default_rng(seed)
        start = np.zeros(dimension)
        for attempt in itertools.count():
            self._run_once(library, trials, random, start, population(dimension, attempt))
            if not trials.refit() and trials.spec.uses_own_stop_rule:
                return
            start = _SIDE * (random.random(dimension) - 0.5)

    def _run_once(
        self,
        library: Any,
        trials: Rescaled,
        random: np.random.Generator,
        start: np.ndarray,
        size: int,
    ) -> None:
        weights = library.recombination_weights.RecombinationWeights(size, _WEIGHTS_EXPONENT)
        options = common_options(random) | {
            "bounds": [-_SIDE / 2, _SIDE / 2],
            "popsize": size,
            "CMA_recombination_weights": weights,
            # A change of coordinates would misplace the model's minimiser, which is injected.
            "conditioncov_alleviate": [math.inf, math.inf],
        }
        objective = finite_only(lambda point: trials(trials.at_shares(point / _SIDE + 0.5)))
        library.fmin_lq_surr2(
            objective, start, self.sigma * _SIDE, options, inject=False, callback=_inject
        )


def _inject(search: Any) -> None:
    """The model's minimiser. The library would inject it as if there were no bounds to map it."""
    inside = np.clip(search.surrogate.model.xopt, -_SIDE / 2, _SIDE / 2)
    search.inject([search.boundary_handler.inverse(inside)])
