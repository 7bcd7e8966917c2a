"""Share out the missing problems between processes: long runs split, and short ones together."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from globopt.errors import UnsuitableError
from globopt.runner.cluster import Allocation
from globopt.runner.execute import execute
from globopt.runner.plan import Job, make_plan
from globopt.runner.request import Request
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result

# How long a search will take is not known beforehand. A bad guess costs only balance.
_GUESSED_TRIALS, _GUESSED_OVERHEAD = 10_000, 2e-6


@dataclass
class JobBatch:
    """The problems that one process, or one MPI job, solves."""

    allocation: Allocation
    parts: dict[str, tuple[Request, list[int]]] = field(default_factory=dict)
    """For each run, by its key: the request, and the numbers of the problems to solve."""
    seconds: float = 0.0
    """A rough estimate of its duration."""

    def solve(
        self,
        folder: ResultsFolder,
        on_record: Callable[[str, Result | Failure], None],
        *,
        shared_cores: bool,
    ) -> None:
        """Solve what is still missing, so that a restarted job resumes."""
        requests = [request for request, _ in self.parts.values()]
        plan = make_plan(requests, folder, keeps_shared=True)
        if plan.skipped:
            raise UnsuitableError(plan.skipped[0])
        for job, (_, own) in zip(plan.jobs, self.parts.values(), strict=True):
            if missing := sorted(set(own).intersection(job.missing)):
                tell = partial(on_record, job.request.label)
                execute(replace(job, missing=missing), folder, tell, shared_cores=shared_cores)


def job_batches_of(
    jobs: Sequence[Job],
    allocation_of: Callable[[Job], Allocation],
    count: int,
    shortest_seconds: float = 0.0,
) -> list[JobBatch]:
    """About `count` of equal duration, longest first. The runs in one need the same CPUs."""
    total = sum(_seconds_per_problem(job) * len(job.missing) for job in jobs)
    length = max(total / count, shortest_seconds) * (1 - 1e-9)  # so that rounding adds none
    job_batches: dict[Allocation, list[JobBatch]] = defaultdict(list)
    for job in (job for job in jobs if job.missing):
        allocation, seconds = allocation_of(job), _seconds_per_problem(job)
        alike = job_batches[allocation]
        for instance in job.missing:
            if not alike or alike[-1].seconds >= length:
                alike.append(JobBatch(allocation))
            alike[-1].parts.setdefault(job.key, (job.request, []))[1].append(instance)
            alike[-1].seconds += seconds
    return sorted(
        (job_batch for alike in job_batches.values() for job_batch in alike),
        key=lambda each: -each.seconds,
    )


def _seconds_per_problem(job: Job) -> float:
    request = job.request
    cost = 0.0 if request.backend.is_virtual else request.cost.load(burn_rate=0).seconds
    trials = min(request.limits.budget, _GUESSED_TRIALS)
    return trials * (cost / job.run.workers + _GUESSED_OVERHEAD)
