"""Hansen's CMA-ES from the package `cma`, as a peer. Each restart doubles its population (IPOP)."""

import itertools
import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.peers.base import Peer
from globopt.peers.rescaling import Rescaled

_MOST_DOUBLINGS = 9
_SILENT = {"verbose": -9, "verb_log": 0, "signals_filename": ""}


class CmaEs(Peer):
    name = "cma_es"
    revision = 1
    module = "cma"
    makes_batches = True

    sigma: Annotated[float, Field(gt=0, le=1)] = 0.25
    """The first step size, as a share of each side."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        dimension, random = trials.spec.dimension, np.random.default_rng(seed)
        lower, upper = np.array(trials.bounds).T
        # Its own generator is NumPy's global one, which threads would share.
        options = {"seed": math.nan, "randn": lambda *shape: random.standard_normal(shape)}
        options |= {"bounds": [0, 1], **_SILENT}
        smallest = 4 + int(3 * math.log(dimension))
        for attempt in itertools.count():
            size = {"popsize": smallest << min(attempt, _MOST_DOUBLINGS)}
            search = library.CMAEvolutionStrategy(
                random.random(dimension), self.sigma, options | size
            )
            while not search.stop():
                shares = np.array(search.ask())
                points = lower * (1 - shares) + upper * shares
                search.tell(list(shares), trials.generation(points))
            if not trials.refit() and trials.spec.uses_own_stop_rule:
                return
