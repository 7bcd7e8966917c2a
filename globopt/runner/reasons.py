"""Why a stored result will not do for a job, in words."""

from collections.abc import Collection, Iterator

from globopt.runner.plan import Job
from globopt.runner.upgrade import obstacle
from globopt.store.records import REQUEST_KEY_PREFIX, Failure, RecordKey, Result, Run, Shard
from globopt.store.revision_changes import revision_changes

_OF_THE_HARDWARE = {"cpu": "the CPU", "device": "the device", "workers": "the number of workers"}


def why_not_this_run(job: Job, shard: Shard) -> str:
    """Of another run with the job's settings."""
    return "; ".join(_differences(job, shard)) or "the problem set has changed"


def why_not_this_record(
    job: Job, record: Result | Failure, withdrawn: Collection[RecordKey]
) -> str:
    """Of the job's own run."""
    if isinstance(record, Failure):
        return "the last attempt failed"
    if (record.instance, record.finished) in withdrawn:
        return "--force asked for it"
    if record.history is None and job.request.needs_history:
        return "history=true asks for the histories that they lack"
    if record.shared_cores:
        return "other jobs may have shared the cores"
    return "the stored ones are from another kind of node"


def _differences(job: Job, shard: Shard) -> Iterator[str]:
    old, new = shard.run, job.run
    is_edited = old.settings.get("problem.checksum") != new.settings.get("problem.checksum")
    if is_edited and "problem" not in job.request.definitions:
        yield "the problem's files have changed"
    if old.revisions is None:
        yield from filter(None, [obstacle(job, shard)])
    else:
        yield from revision_changes(old.revisions, new.revisions or {})
    if old.machine != new.machine:
        yield f"the stored ones are from the machine {old.machine}, and this is {new.machine}"
    elif not job.key.startswith(REQUEST_KEY_PREFIX):  # a cluster's node is not yet known
        yield from _hardware_changes(old, new)


def _hardware_changes(old: Run, new: Run) -> Iterator[str]:
    for name, words in _OF_THE_HARDWARE.items():
        if getattr(old, name) != getattr(new, name):
            yield f"{words} was {getattr(old, name)} and is {getattr(new, name)}"
    if old.cpu == new.cpu and old.burn_rate != new.burn_rate:
        yield "cost=burn has been calibrated anew"
