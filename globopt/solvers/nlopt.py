"""NLopt's global optimisers, as peers."""

from contextlib import suppress
from typing import Any, ClassVar

from globopt.errors import UnsuitableError
from globopt.solvers.driver import Trials
from globopt.solvers.peer import Peer, finite_only

_MOST_AGS_VARIABLES = 10
# NLopt sets no stop rule of its own, and most of its global methods heed no tolerance.
_TRIALS_PER_VARIABLE = 1000
_LOCAL_ACCURACY = 1e-6  # a share of each side


class _NLopt(Peer):
    module = "nlopt"
    algorithm: ClassVar[str]

    def search(self, library: Any, trials: Trials, seed: int) -> None:
        optimizer = library.opt(getattr(library, self.algorithm), trials.task.dimension)
        lower, upper = zip(*trials.bounds, strict=True)
        optimizer.set_lower_bounds(lower)
        optimizer.set_upper_bounds(upper)
        objective = finite_only(trials)
        optimizer.set_min_objective(lambda x, gradient: objective(x))
        optimizer.set_maxeval(trials.left)
        self._set_stops(library, optimizer, trials)
        library.srand(seed)
        with suppress(library.RoundoffLimited):
            optimizer.optimize([low / 2 + high / 2 for low, high in trials.bounds])

    def _set_stops(self, library: Any, optimizer: Any, trials: Trials) -> None:
        if trials.task.stops_itself:
            optimizer.set_maxeval(_TRIALS_PER_VARIABLE * trials.task.dimension)


class NloptAgs(_NLopt):
    name = "nlopt_ags"
    algorithm = "GN_AGS"

    def check(self, dimension: int) -> None:
        super().check(dimension)
        if dimension > _MOST_AGS_VARIABLES:
            raise UnsuitableError(f"{self.name} takes at most {_MOST_AGS_VARIABLES} variables.")


class NloptDirect(_NLopt):
    name = "nlopt_direct"
    algorithm = "GN_DIRECT"


class NloptCrs(_NLopt):
    name = "nlopt_crs"
    algorithm = "GN_CRS2_LM"
    restarts = True

    def _set_stops(self, library: Any, optimizer: Any, trials: Trials) -> None:
        # With a target too: a population that has collapsed would never move again.
        optimizer.set_xtol_abs([_LOCAL_ACCURACY * side for side in trials.task.sides])


class NloptMlsl(_NLopt):
    """With Sobol points, and BOBYQA for its local searches."""

    name = "nlopt_mlsl"
    algorithm = "G_MLSL_LDS"

    def _set_stops(self, library: Any, optimizer: Any, trials: Trials) -> None:
        local = library.opt(library.LN_BOBYQA, trials.task.dimension)
        local.set_xtol_abs([_LOCAL_ACCURACY * side for side in trials.task.sides])
        optimizer.set_local_optimizer(local)
        super()._set_stops(library, optimizer, trials)
