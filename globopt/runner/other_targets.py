"""Answer a value target from the histories of runs that had another target."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from globopt.problems.targets import Value
from globopt.runner.plan import Job
from globopt.runner.request import Request
from globopt.store.folder import ResultsFolder, valid_results
from globopt.store.history import History
from globopt.store.records import Result, Run, Shard, digest, timestamp


def read_from_histories(jobs: Sequence[Job], folder: ResultsFolder, *, keeps_shared: bool) -> int:
    """Store those missing results that a history decides, and return how many there were.

    A solver never sees the target, so up to the first stop its trials are the same under any. But
    with none it follows its own stop rule.
    """
    if not (asking := [job for job in jobs if job.missing and _can_be_read(job)]):
        return 0
    sources = defaultdict(list)
    for shard in folder.shards_like([job.run for job in asking], _but_for_the_target):
        if shard.run.settings["target"] != "none":
            usable = [each for each in shard.results if keeps_shared or not each.shared_cores]
            sources[_but_for_the_target(shard.run)].append(replace(shard, results=usable))
    return sum(_read(job, sources[_but_for_the_target(job.run)], folder) for job in asking)


def _can_be_read(job: Job) -> bool:
    return isinstance(job.request.target, Value) and not job.request.keep_trials


def _but_for_the_target(run: Run) -> str:
    return digest(_without_target(run.settings))


def _without_target(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if not key.startswith("target")}


def _read(job: Job, sources: list[Shard], folder: ResultsFolder) -> int:
    own = job.run
    missing, revisions = set(job.missing), _without_target(own.revisions or {})
    runs = {}
    for source in (shard.run for shard in sources if shard.run.settings != own.settings):
        run = replace(source, settings=own.settings, code=own.code, revisions=own.revisions)
        is_same_code = _without_target(source.revisions or {}) == revisions
        if is_same_code and job.key in (run.id, run.request_key):  # and so on the same hardware
            runs[source.id] = run
    # What --force has withdrawn must be solved.
    missing -= {
        n for each in sources if each.run.settings == own.settings for n, _ in each.withdrawn
    }
    wanted, made = len(missing), dict[tuple[str, str], Shard]()
    for shard, stored in valid_results(each for each in sources if each.run.id in runs):
        if stored.instance in missing and (result := _under(job.request, stored)):
            missing.remove(stored.instance)
            new = Shard(runs[shard.run.id], shard.provenance, build=shard.build)
            results = made.setdefault((new.run.id, shard.timed_by), new).results
            results.append(replace(result, finished=timestamp(), read_from=shard.run.id))
    for shard in made.values():
        folder.save(shard)
    return wanted - len(missing)


def _under(request: Request, stored: Result) -> Result | None:
    """What the same search would have given under the request's target. None if not known."""
    assert isinstance(request.target, Value)
    if stored.history is None or stored.minimum is None:
        return None
    history, threshold = History.unpacked(stored.history), request.target.threshold(stored.minimum)
    if (place := history.first_hit(threshold)) is None:
        return None if stored.stop == "target" else stored
    # In a tree or in strips the others go on after a hit. And a history holds no proof or figure.
    has_more = stored.figures or stored.strip_trials or stored.lower_bound is not None
    if has_more or request.topology.branches:
        return None
    if not history.knows_first_hit(threshold, stored.minimum):
        return None
    history = history.until_iteration_of(place)
    last = history.rows[-1]
    if last["iteration"] == stored.iterations:
        return replace(stored, solved=True, stop="target")
    return replace(
        stored,
        solved=True,
        stop="target",
        trials=int(last["trials_made"]),
        iterations=int(last["iteration"]),
        nonfinite=int(last["nonfinite"]),
        wall_seconds=float(last["wall_seconds"]),
        critical_seconds=float(last["critical_seconds"]),
        own_seconds=None,
        best_value=float(last["value"]),
        best_point=stored.best_point if last["value"] == stored.best_value else [],
        history=history.packed(),
    )
