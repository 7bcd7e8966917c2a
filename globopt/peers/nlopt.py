"""NLopt's global optimisers, as peers."""

from contextlib import suppress
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError, UnsuitableError
from globopt.peers.base import Peer, PopulationPeer, finite_only
from globopt.peers.rescaling import Rescaled

_MOST_AGS_VARIABLES = 10
# NLopt sets no stop rule of its own, and most of its global methods heed no tolerance.
_TRIALS_PER_VARIABLE = 1000


class _NLopt(Peer):
    module = "nlopt"
    algorithm: ClassVar[str]

    def search(self, library: Any, trials: Rescaled, seed: int) -> None:
        optimizer = library.opt(getattr(library, self.algorithm), trials.spec.dimension)
        lower, upper = zip(*trials.bounds, strict=True)
        optimizer.set_lower_bounds(lower)
        optimizer.set_upper_bounds(upper)
        objective = finite_only(trials)
        optimizer.set_min_objective(lambda x, gradient: objective(x))
        optimizer.set_maxeval(trials.left)
        self._configure(library, optimizer, trials)
        library.srand(seed)
        share = self._first_share()
        first = [low * (1 - share) + high * share for low, high in trials.bounds]
        with suppress(library.RoundoffLimited):
            optimizer.optimize(np.clip(first, lower, upper))

    def _first_share(self) -> float:
        return 0.5

    def _configure(self, library: Any, optimizer: Any, trials: Rescaled) -> None:
        if trials.spec.uses_own_stop_rule:
            optimizer.set_maxeval(_TRIALS_PER_VARIABLE * trials.spec.dimension)


class NloptAgs(_NLopt):
    name = "nlopt_ags"
    revision = 1
    algorithm = "GN_AGS"

    def check(self, dimension: int) -> None:
        super().check(dimension)
        if dimension > _MOST_AGS_VARIABLES:
            raise TooManyVariablesError(
                f"{self.name} takes at most {_MOST_AGS_VARIABLES} variables, not {dimension}"
            )


class NloptDirect(_NLopt):
    name = "nlopt_direct"
    revision = 1
    algorithm = "GN_DIRECT"


class _FromAPoint(_NLopt):
    first_point: Annotated[float, Field(ge=0, le=1)] = 0.5
    """Where the first trial lies, as a share of each side."""
    tolerance: Annotated[float, Field(ge=0, lt=1)] = 1e-6
    """A descent ends on a step below this share of each side. 0 leaves that to NLopt."""

    def _first_share(self) -> float:
        return self.first_point

    def _least_steps(self, trials: Rescaled) -> list[float]:
        return [self.tolerance * (upper - lower) for lower, upper in trials.bounds]


class NloptCrs(_FromAPoint, PopulationPeer):
    name = "nlopt_crs"
    revision = 1
    algorithm = "GN_CRS2_LM"

    population: Annotated[int, Field(ge=2, le=10**6)] | None = None
    """Its points, at least N + 1. None is NLopt's 10(N + 1)."""

    def check(self, dimension: int) -> None:
        super().check(dimension)
        if self.population and self.population <= dimension:
            raise UnsuitableError(
                f"{self.name} needs a population of at least {dimension + 1} "
                f"for {dimension} variables."
            )

    def _configure(self, library: Any, optimizer: Any, trials: Rescaled) -> None:
        optimizer.set_population(self.population or 0)
        # With a target too: a population that has collapsed would never move again.
        optimizer.set_xtol_abs(self._least_steps(trials))


class NloptMlsl(_FromAPoint):
    """With Sobol points."""

    name = "nlopt_mlsl"
    revision = 1
    algorithm = "G_MLSL_LDS"

    local: Literal["bobyqa", "sbplx"] = "bobyqa"
    """The method of its local searches: BOBYQA or Subplex."""

    def _configure(self, library: Any, optimizer: Any, trials: Rescaled) -> None:
        local = library.opt(getattr(library, f"LN_{self.local.upper()}"), trials.spec.dimension)
        local.set_xtol_abs(self._least_steps(trials))
        optimizer.set_local_optimizer(local)
        super()._configure(library, optimizer, trials)
