"""Optuna's tree-structured Parzen estimator (TPE), as a peer."""

import threading
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.peers.base import Peer
from globopt.peers.rescaling import Rescaled

_VERBOSITY = threading.Lock()


class OptunaTpe(Peer):
    """For small budgets: each trial fits a model to all those before it."""

    name = "optuna_tpe"
    revision = 1
    module = "optuna"
    makes_batches = True
    only_ranks = True

    most_trials: Annotated[int, Field(ge=1, le=10_000)] = 1000
    """It ends after this many, whatever the budget. Its time grows with their square."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        study = _quiet_study(library, seed)
        space = {
            f"x{axis}": library.distributions.FloatDistribution(*pair)
            for axis, pair in enumerate(trials.bounds)
        }
        for made in range(0, self.most_trials, trials.spec.p):
            count = min(trials.spec.p, self.most_trials - made, trials.left)
            asked = [study.ask(space) for _ in range(count)]
            points = np.array([[each.params[name] for name in space] for each in asked])
            for each, value in zip(asked, trials.generation(points), strict=True):
                study.tell(each, value)


def _quiet_study(library: Any, seed: int) -> Any:
    """It is kept in memory. The user's own studies go on logging as they did."""
    with _VERBOSITY:
        verbosity = library.logging.get_verbosity()
        library.logging.set_verbosity(library.logging.WARNING)
        try:
            return library.create_study(sampler=library.samplers.TPESampler(seed=seed))
        finally:
            library.logging.set_verbosity(verbosity)
