"""Solve the problems that a job lacks, and store each as it is finished."""

from bdb import BdbQuit
from collections.abc import Callable

from globopt.backends.base import Executor
from globopt.errors import WorkerDiedError
from globopt.programs.convex import Program
from globopt.runner.build import build
from globopt.runner.machine import provenance
from globopt.runner.plan import Job
from globopt.runner.results import box_result, finite_or_none, program_result
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result, timestamp
from globopt.tracebacks import described, is_raised_by_the_user, print_on_request


def execute(
    job: Job,
    folder: ResultsFolder,
    on_record: Callable[[Result | Failure], None],
    *,
    shared_cores: bool = False,
) -> None:
    """A problem that raises is recorded as a failure, and the next is taken."""
    request = job.request
    with (
        folder.writer(job.run, provenance(), build()) as writer,
        request.backend.start(request.topology, job.run.workers) as executor,
    ):
        for instance in job.missing:
            record: Result | Failure
            try:
                record = _solve(job, executor, instance, shared_cores)
            except (WorkerDiedError, BdbQuit):  # the latter, if the user has left a debugger
                raise
            except (Exception, SystemExit) as error:
                if isinstance(error, SystemExit) and not is_raised_by_the_user(error):
                    raise
                print_on_request(error)
                record = Failure(instance, timestamp(), described(error))
            writer.add(record)
            on_record(record)


def _solve(job: Job, executor: Executor, instance: int, shared_cores: bool) -> Result:
    problem, modification = job.request.instance(instance)
    if isinstance(problem.function, Program):
        fields = program_result(job, instance, problem, executor)
    else:
        fields = box_result(job, instance, problem, modification, executor)
    minimum = finite_or_none(problem.minimum)
    return Result(instance, timestamp(), minimum=minimum, shared_cores=shared_cores, **fields)
