"""SciPy's global optimisers, as peers."""

from typing import Annotated, Any

from pydantic import Field

from globopt.peers.base import Peer, PopulationPeer, finite_only
from globopt.peers.rescaling import Rescaled

# `direct` takes memory for its whole budget at the start.
_MOST_DIRECT_TRIALS = 10**7


class _SciPy(Peer):
    module = "scipy.optimize"


class ScipyDirect(_SciPy):
    name = "scipy_direct"
    revision = 1

    locally_biased: bool = True
    """DIRECT-l, as SciPy's default is, or the original."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        most = min(trials.left, _MOST_DIRECT_TRIALS)
        endless = {"maxfun": most, "maxiter": most, "vol_tol": 0, "len_tol": 0}
        stops = {} if trials.spec.uses_own_stop_rule else endless
        library.direct(trials, trials.bounds, locally_biased=self.locally_biased, **stops)


class ScipyDifferentialEvolution(_SciPy, PopulationPeer):
    name = "scipy_differential_evolution"
    revision = 1

    popsize: Annotated[int, Field(ge=1, le=10_000)] = 15
    """Members of the population for each variable."""
    least_mutation: Annotated[float, Field(ge=0, lt=2)] = 0.5
    """Each generation draws its mutation constant between this and `most_mutation`."""
    most_mutation: Annotated[float, Field(ge=0, lt=2)] = 1.0
    """The other end of that range."""
    tol: Annotated[float, Field(ge=0)] = 0.01
    """A run ends when the spread of its values is this share of their mean."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        mutation = self.least_mutation, self.most_mutation
        library.differential_evolution(
            trials, trials.bounds, popsize=self.popsize, mutation=mutation, tol=self.tol, rng=seed
        )


class ScipyDualAnnealing(_SciPy):
    name = "scipy_dual_annealing"
    revision = 1
    restarts = True

    visit: Annotated[float, Field(gt=1, lt=3)] = 2.62
    """The greater it is, the more often a jump is long."""
    maxiter: Annotated[int, Field(ge=1, le=10**9)] = 1000
    """The iterations of one run."""

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        library.dual_annealing(
            finite_only(trials), trials.bounds, visit=self.visit, maxiter=self.maxiter, rng=seed
        )
