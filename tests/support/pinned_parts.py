"""Solvers whose trials depend on no library, to pin the adapters that they run through."""

from globopt.peers.base import Peer


def _steps(fun, bounds, seed):
    """Along the diagonal. A step grows with the last value, so it depends on the units."""
    share = seed % 97 / 97
    for _ in range(7):
        value = fun([low * (1 - share) + high * share for low, high in bounds])
        share = (share + 0.3 + min(abs(value), 1e3) / 1e4) % 1


def walk(fun, bounds, budget, seed):
    _steps(fun, bounds, seed)


class Grid:
    def __init__(self, bounds):
        self.bounds, self.size = bounds, 2

    def ask(self):
        shares = [k / self.size for k in range(self.size)]
        return [[low + share * (high - low) for low, high in self.bounds] for share in shares]

    def tell(self, points, values):
        self.size += 1


class Walker(Peer):
    name = "walker"
    module = "math"
    restarts = True

    def search(self, library, trials, seed):
        _steps(trials, trials.bounds, seed)
