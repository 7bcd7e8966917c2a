"""Made-up stored runs, whose right statistics are known."""

from globopt.store.frame import to_frame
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
