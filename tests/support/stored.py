"""Made-up stored runs, whose right statistics are known."""

from dataclasses import replace

import numpy as np

from globopt.store.frame import to_frame
from globopt.store.history import History
from globopt.store.records import Provenance, Result, Run, Shard

PROVENANCE = Provenance(None, {"Python": "3.11"}, "Linux", 2)


def result(instance, iterations=10, p=1, *, day=1, solved=True, seconds=None):
    seconds = seconds or iterations / 100
    return Result(
        *(instance, f"2026-01-{day:02}T00:00:00.{instance:06}+00:00", solved, "target"),
        *(iterations * p, iterations, 0, 2 * seconds if p > 2 else seconds, seconds),
        *(-1.0, [0.0], -1.0),
    )


def shard(p, iterations, *, day=1, unsolved=(), settings=None, **fields):
    """A run on two cores. Problem k took `iterations[k - 1]`, or is missing if that is None."""
    common = {"solver": "agp", "problem": "set", "backend": "threads", "target": "box"}
    run = {
        "settings": {**common, "p": p, "budget": 1000, "seed": 0, **(settings or {})},
        **{"title": "Set", "class_size": len(iterations), "code": "a", "machine": "one"},
        **{"cpu": "cpu", "device": None, "baseline": {"p": 1}, "burn_rate": 0.0},
        **{"width": p, "workers": min(p, 2), "wall_timing": "measured"},
        "timing": "measured" if p <= 2 else "modelled",
    }
    results = [
        result(instance, count, p, day=day, solved=instance not in unsolved)
        for instance, count in enumerate(iterations, start=1)
        if count is not None
    ]
    return Shard(Run(**run | fields), PROVENANCE, results)


def frame_of(*shards):
    return to_frame(shards)


def searched(*searches, p=1, stop="budget", budget=1000, settings=None, **fields):
    """A run with histories. A search is {trial: best value}; its minimum is 0 and N is 1.

    `stop` is one for all or a list. A trial takes a millisecond, and p of them make an iteration.
    """
    settings = {"budget": budget, "target": "value", **(settings or {})}
    made = shard(p, [1] * len(searches), settings=settings, **fields)
    stops = [stop] * len(searches) if isinstance(stop, str) else stop
    results = []
    for each, search, reason in zip(made.results, searches, stops, strict=True):
        trials = np.array(list(search), dtype=int)
        iterations = -(-trials // p)
        times = {"wall_seconds": iterations / 1000, "critical_seconds": iterations / 1000}
        history = History.of(trials, list(search.values()), iteration=iterations, **times)
        last = -(-budget // p) if reason == "budget" else int(iterations[-1])
        counts = {"trials": min(budget, last * p), "iterations": last}
        results.append(
            replace(
                each,
                **counts | dict.fromkeys(times, last / 1000),
                **{"stop": reason, "solved": reason == "target", "minimum": 0.0},
                own_seconds=0.0,
                best_value=min(search.values(), default=None),
                history=history.thinned(0.0, 1).packed(),
            )
        )
    return replace(made, results=results)
