"""Solve the problems that a job lacks, and store each as it is finished."""

import math
from collections.abc import Callable
from datetime import UTC, datetime

from globopt.backends.base import Team
from globopt.backends.objective import Objective
from globopt.engine.solve import solve
from globopt.errors import WorkerDiedError
from globopt.problems.box import Box
from globopt.runner.machine import provenance
from globopt.runner.plan import Job
from globopt.runner.trace import Tracer
from globopt.solvers.base import Status
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result


def execute(job: Job, folder: ResultsFolder, on_record: Callable[[Result | Failure], None]) -> None:
    """A problem that raises is recorded as a failure, and the next is taken."""
    request = job.request
    with (
        folder.writer(job.run, provenance()) as writer,
        request.backend.start(request.shape, job.run.workers) as team,
    ):
        for instance in job.missing:
            record: Result | Failure
            try:
                record = _solve(job, team, instance)
            except WorkerDiedError:
                raise
            except Exception as error:
                record = Failure(instance, _now(), f"{type(error).__name__}: {error}")
            writer.add(record)
            on_record(record)


def _solve(job: Job, team: Team, instance: int) -> Result:
    request = job.request
    problem = request.problem.instance(instance)
    box, target = Box.checked(problem.bounds), request.target.region(problem)
    tracer = Tracer(problem.function) if request.keep_trials else None
    objective = Objective(tracer or problem.function, request.cost.work(job.run.burn_rate))
    outcome = solve(request.solver, objective, box, request.limits, team, target)
    return Result(
        instance=instance,
        finished=_now(),
        solved=outcome.status == Status.TARGET if target else outcome.has_converged,
        stop=outcome.status.name.lower(),
        trials=outcome.trials,
        iterations=outcome.iterations,
        nonfinite=outcome.nonfinite,
        wall_seconds=outcome.wall_seconds,
        critical_seconds=outcome.critical_seconds,
        best_value=_finite_or_none(outcome.best_value),
        best_point=outcome.best_point.tolist(),
        minimum=_finite_or_none(problem.minimum),
        trace=tracer.trace(box) if tracer else None,
        lower_bound=_finite_or_none(outcome.lower_bound),
        strip_trials=outcome.strip_trials,
    )


def _finite_or_none(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
