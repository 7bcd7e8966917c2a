"""SciPy's global optimisers, as peers."""

from typing import Annotated, Any

from pydantic import Field

from globopt.solvers.driver import Trials
from globopt.solvers.peer import Peer, finite_only

# `direct` takes memory for its whole budget at the start.
_MOST_DIRECT_TRIALS = 10**7


class _SciPy(Peer):
    module = "scipy.optimize"


class ScipyDirect(_SciPy):
    name = "scipy_direct"

    locally_biased: bool = True
    """DIRECT-l, as SciPy's default is, or the original."""

    def search(self, library: Any, trials: Trials, seed: int) -> None:
        most = min(trials.left, _MOST_DIRECT_TRIALS)
        endless = {"maxfun": most, "maxiter": most, "vol_tol": 0, "len_tol": 0}
        stops = {} if trials.task.stops_itself else endless
        library.direct(trials, trials.bounds, locally_biased=self.locally_biased, **stops)


class ScipyDifferentialEvolution(_SciPy):
    name = "scipy_differential_evolution"
    restarts = True

    popsize: Annotated[int, Field(ge=1, le=10_000)] = 15
    """Members of the population for each variable."""

    def search(self, library: Any, trials: Trials, seed: int) -> None:
        library.differential_evolution(trials, trials.bounds, popsize=self.popsize, rng=seed)


class ScipyDualAnnealing(_SciPy):
    name = "scipy_dual_annealing"
    restarts = True

    def search(self, library: Any, trials: Trials, seed: int) -> None:
        library.dual_annealing(finite_only(trials), trials.bounds, rng=seed)
