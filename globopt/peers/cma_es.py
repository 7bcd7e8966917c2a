"""Hansen's CMA-ES from the package `cma`, as a peer. Each restart doubles its population (IPOP)."""

import itertools
import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.peers.base import Peer
from globopt.peers.rescaling import Rescaled

Sigma = Annotated[float, Field(gt=0, le=1)]

_MOST_DOUBLINGS = 9
_SILENT = {"verbose": -9, "verb_log": 0, "signals_filename": ""}


def population(dimension: int, doublings: int) -> int:
    return (4 + int(3 * math.log(dimension))) << min(doublings, _MOST_DOUBLINGS)


def common_options(random: np.random.Generator) -> dict[str, Any]:
    # Its own generator is NumPy's global one, which threads would share.
    return {"seed": math.nan, "randn": lambda *shape: random.standard_normal(shape), **_SILENT}


def run_once(
    library: Any, trials: Rescaled, random: np.random.Generator, sigma: float, **options: Any
) -> Any:
    """From a random point until it stops by itself. Returns the library's finished strategy."""
    search = library.CMAEvolutionStrategy(
        random.random(trials.spec.dimension),
        sigma,
        common_options(random) | {"bounds": [0, 1]} | options,
    )
    while not search.stop():
        shares = np.array(search.ask())
        search.tell(list(shares), trials.generation(trials.at_shares(shares)))
    return search


class CmaEs(Peer):
    name = "cma_es"
    revision = 1
    module = "cma"
    makes_batches = True

    sigma: Sigma = 0.25
    """The first step size, as a share of each side."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        random = np.random.default_rng(seed)
        for attempt in itertools.count():
            size = population(trials.spec.dimension, attempt)
            run_once(library, trials, random, self.sigma, popsize=size)
            if not trials.refit() and trials.spec.uses_own_stop_rule:
                return
