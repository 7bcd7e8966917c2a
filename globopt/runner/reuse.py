"""Settle what a sweep reuses and what it computes again, and say why."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from globopt.runner.build import build
from globopt.runner.machine import provenance
from globopt.runner.other_targets import read_from_histories
from globopt.runner.plan import Job, with_missing
from globopt.runner.reasons import why_not_this_record, why_not_this_run
from globopt.runner.upgrade import as_released, copy_reusable_runs
from globopt.store.folder import ResultsFolder, valid_results
from globopt.store.later_options import LATER_OPTIONS
from globopt.store.records import REQUEST_KEY_PREFIX, Run, Shard, digest, timestamp

# Settings that the user does not choose: a library's version, and a hash of a problem's files.
_FOUND = ("solver.version", "problem.version", "problem.checksum")
_MOST_REASONS = 5


def settle(
    jobs: Sequence[Job], folder: ResultsFolder, *, keeps_shared: bool, force: bool
) -> tuple[list[Job], list[str]]:
    """The jobs as they are to be run, and the lines that the user should read first."""
    if not force and not any(job.missing for job in jobs):
        return list(jobs), list(_reinstate(jobs, folder))
    runs = [job.run for job in jobs]
    related = list(folder.shards_like(runs, _family))
    if copy_reusable_runs(jobs, related, folder):
        related = list(folder.shards_like(runs, _family))
    if force:
        _withdraw(jobs, related, folder)
        related = list(folder.shards_like(runs, _family))
    read = 0 if force else read_from_histories(jobs, folder, keeps_shared=keeps_shared)
    if not related and not read:
        return list(jobs), []
    jobs = with_missing(jobs, folder, keeps_shared=keeps_shared)
    pairs = _with_their_files(jobs, related)
    return jobs, [
        *[f"Read from the histories of runs with another target: {read:,}."] * bool(read),
        *_reinstate(jobs, folder),
        *_reasons(pairs),
        *_larger_runs(pairs),
        *_other_builds(pairs),
    ]


_JobsWithFiles = Sequence[tuple[Job, list[Shard]]]
"""Each with the files of all the runs that have its settings."""


def _with_their_files(jobs: Sequence[Job], related: Sequence[Shard]) -> _JobsWithFiles:
    def chosen(settings: dict[str, Any]) -> str:
        return digest(settings | dict.fromkeys(_FOUND))

    copied, alike = {shard.copy_of for shard in related}, defaultdict(list)
    for shard in related:
        if shard.run.id not in copied:
            alike[chosen(shard.run.settings)].append(shard)
    pairs = []
    for job in jobs:
        settings, shards = job.run.settings, alike[chosen(job.run.settings)]
        if (released := as_released(job, settings)) != settings:
            shards = shards + [each for each in alike[chosen(released)] if not each.run.revisions]
        pairs.append((job, shards))
    return pairs


def _family(run: Run) -> str:
    """It is the same for all the stored runs that may bear on a job."""
    return digest(run.baseline_settings | dict.fromkeys([*_FOUND, *LATER_OPTIONS, "seed"]))


def _key_for(job: Job, run: Run) -> str:
    return run.request_key if job.key.startswith(REQUEST_KEY_PREFIX) else run.id


def _withdraw(jobs: Sequence[Job], stored: Sequence[Shard], folder: ResultsFolder) -> None:
    """They then count as missing, for every launcher and after an interruption too."""
    counts = {job.key: job.request.count for job in jobs}
    marks: dict[str, Shard] = {}
    for shard, result in valid_results(stored):
        if result.instance <= counts.get(_key_for(jobs[0], shard.run), 0):
            mark = marks.setdefault(shard.run.id, Shard(shard.run, provenance()))
            mark.withdrawn.append((result.instance, result.finished))
    for mark in marks.values():
        folder.save(mark)


def _reinstate(jobs: Sequence[Job], folder: ResultsFolder) -> Iterator[str]:
    """Make a stored run current again if another has superseded it, as after an edit is undone."""

    def rivalry(run: Run) -> str:
        return digest([run.settings, run.machine, run.cpu])

    complete = {job.run.id: job.run for job in jobs if not job.missing}
    last_rival: dict[str, str] = defaultdict(str)
    for shard in folder.shards_like(complete.values(), rivalry, but_for=complete):
        last_rival[rivalry(shard.run)] = max(last_rival[rivalry(shard.run)], shard.last_use)
    if not last_rival:
        return
    last_own: dict[str, str] = defaultdict(str)
    for shard in folder.shards(
        [key for key, run in complete.items() if rivalry(run) in last_rival]
    ):
        last_own[shard.run.id] = max(last_own[shard.run.id], shard.last_use)
    outdated = [key for key, last in last_own.items() if last < last_rival[rivalry(complete[key])]]
    for key in outdated:
        folder.save(Shard(complete[key], provenance(), reinstated=timestamp()))
    if outdated:
        yield f"Superseded runs that match the code again, and so are current: {len(outdated):,}."


def _reasons(pairs: _JobsWithFiles) -> Iterator[str]:
    counts = Counter[str]()
    for job, shards in pairs:
        unexplained = set(job.missing)
        withdrawn = {key for shard in shards for key in shard.withdrawn}
        # The nearest run explains best: the job's own, then this machine's latest.
        for shard in sorted(shards, key=lambda shard: _nearness(job, shard), reverse=True):
            is_own = _key_for(job, shard.run) == job.key
            records = shard.records if is_own else shard.results
            found = {each.instance: each for each in records if each.instance in unexplained}
            unexplained -= found.keys()
            if is_own:
                counts.update(why_not_this_record(job, each, withdrawn) for each in found.values())
            elif found:
                counts[why_not_this_run(job, shard)] += len(found)
    for reason, count in counts.most_common(_MOST_REASONS):
        yield f"Computing {count:,} {'results' if count > 1 else 'result'} again: {reason}."
    if rest := sum(count for _, count in counts.most_common()[_MOST_REASONS:]):
        yield f"Computing {rest:,} more again, for {len(counts) - _MOST_REASONS} other reasons."


def _nearness(job: Job, shard: Shard) -> tuple[bool, bool, str]:
    latest = max((record.finished for record in shard.records), default="")
    return _key_for(job, shard.run) == job.key, shard.run.machine == job.run.machine, latest


def _larger_runs(pairs: _JobsWithFiles) -> Iterator[str]:
    """Older runs that will be superseded by one with fewer problems."""
    larger = []
    for job, shards in pairs:
        own: set[int] = set(range(1, job.request.count + 1))
        older: set[int] = set()
        for shard in shards if job.missing else ():
            if (shard.run.settings, shard.run.machine) == (job.run.settings, job.run.machine):
                instances = own if _key_for(job, shard.run) == job.key else older
                instances.update(result.instance for result in shard.results)
        if older - own:
            larger.append(f"{job.request.label} ({len(older):,} problems against {len(own):,})")
    if larger:
        more = f", and of {len(larger) - 1:,} more" * (len(larger) > 1)
        yield (
            f"This supersedes a larger run of {larger[0]}{more}. "
            "load_results(everything=True) still gives the old results."
        )


def _other_builds(pairs: _JobsWithFiles) -> Iterator[str]:
    """New times that cannot be divided by stored ones."""
    timed = [(job, shards) for job, shards in pairs if not job.request.backend.is_virtual]
    if not any(job.missing for job, _ in timed) or all(job.run.width == 1 for job, _ in timed):
        return
    count = 0
    for job, shards in timed:
        own = valid_results(shard for shard in shards if _key_for(job, shard.run) == job.key)
        theirs = {result.instance for shard, result in own if shard.timed_by != build()}
        count += len(theirs.intersection(range(1, job.request.count + 1)).difference(job.missing))
    if count:
        yield (
            f"Stored results that another build of globopt timed: {count:,}. Their counts hold, "
            "but they give no S(p) with the new ones. To time them all again, add --force."
        )
