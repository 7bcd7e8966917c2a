"""What the adapters of other libraries' solvers share."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar

import numpy as np
from pydantic import computed_field

from globopt.extras import require, version_of
from globopt.peers.rescaling import Rescaled
from globopt.revisions import PEER_ADAPTER, library
from globopt.settings import Uses
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.self_driven import SelfDrivenSolver, Trials, small_seed

_BEFORE_ANY_VALUE = 1e100


def finite_only(trials: Callable[[Any], float]) -> Callable[[Any], float]:
    """For a library that fails on +∞: the worst value so far stands in for it."""
    worst = -math.inf

    def objective(point: Any) -> float:
        nonlocal worst
        if (value := trials(point)) == math.inf:
            return _BEFORE_ANY_VALUE if worst == -math.inf else worst
        worst = max(worst, value)
        return value

    return objective


class Peer(SelfDrivenSolver):
    """It runs with its library's defaults, but for its stop rule where a target is to stop it."""

    module: ClassVar[str]
    extra: ClassVar[str] = "peers"
    restarts: ClassVar[bool] = False
    """Whether it can start afresh, with another seed, when it ends short of a target."""
    only_ranks: ClassVar[bool] = False
    """Whether it heeds only the order of the values, so that their units cannot mislead it."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def version(self) -> str | None:
        """Of the library."""
        return version_of(self.module)

    @abstractmethod
    def search(self, library: Any, trials: Rescaled, seed: int) -> None: ...

    def uses(self) -> Uses:
        return [*super().uses(), PEER_ADAPTER, library(self.module), library("numpy")]

    def check(self, dimension: int) -> None:
        require(self.module, self.name, extra=self.extra)

    def start(self, spec: SearchSpec) -> Search:
        self._library()  # loaded outside the clock
        return super().start(spec)

    def drive(self, trials: Trials) -> None:
        rescaled = Rescaled(trials)
        for attempt in itertools.count():
            left = trials.left
            with np.errstate(all="ignore"):  # they do arithmetic on +∞
                self.search(self._library(), rescaled, small_seed(trials.spec.seed, attempt))
            if not self.only_ranks and rescaled.refit():
                continue  # its tolerances meant nothing in the units of that run
            if trials.spec.uses_own_stop_rule or not self._goes_on() or trials.left == left:
                return

    def _goes_on(self) -> bool:
        return self.restarts

    def _library(self) -> Any:
        return import_module(self.module)


class PopulationPeer(Peer):
    """Its population may collapse on a local minimum, and then only a new one can go on."""

    restarts = True

    once: bool = False
    """Make one run, and no other if that ends short of the target."""

    def _goes_on(self) -> bool:
        return not self.once
