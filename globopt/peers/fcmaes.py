"""Vaneev's BiteOpt from the package `fcmaes`, as a peer."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from globopt.peers.base import PopulationPeer
from globopt.peers.rescaling import Rescaled


class FcmaesBiteopt(PopulationPeer):
    """It is asked and told, so no trial and no exception passes through its C++."""

    name = "fcmaes_biteopt"
    revision = 1
    module = "fcmaes.bitecpp"
    extra = "biteopt"
    only_ranks = True

    depth: Annotated[int, Field(ge=1, le=36)] = 1
    """The populations that pass their improvements to each other."""
    stall: Annotated[int, Field(ge=0, le=1000)] = 1
    """A run ends after 128 N times this many trials without progress. With 0 it never does."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        search = library.Bite_C(
            trials.spec.dimension,
            library.Bounds(*np.array(trials.bounds).T),
            max_evaluations=trials.left,
            M=self.depth,
            batch_size=1,  # a larger batch often holds one point several times
            stall_criterion=self.stall,
            rg=np.random.default_rng(seed),
        )
        stop = 0
        while not stop:
            points = search.ask()
            # It reports its own errors by None and by −1.
            if points is None or (stop := search.tell(trials.generation(points))) < 0:
                raise RuntimeError("BiteOpt failed, and fcmaes does not say why.")

    def _library(self) -> Any:
        with np.printoptions():  # its import changes how NumPy prints
            return super()._library()
