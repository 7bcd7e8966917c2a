"""From requests to jobs: each with its baseline, its name, and the problems it still lacks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from globopt.backends.costs import NoCost, measure_burn_rate
from globopt.backends.objective import Objective
from globopt.engine.programs import check_program
from globopt.engine.solve import levels_for
from globopt.errors import UnsuitableError
from globopt.fingerprint import fingerprint
from globopt.problems.box import Box
from globopt.problems.targets import NoTarget
from globopt.programs.convex import Program
from globopt.runner.machine import cpu_model, machine_name
from globopt.runner.request import Request
from globopt.store.folder import ResultsFolder
from globopt.store.records import Run

_COUNTING_CODE = "globopt.engine.solve"
_MOST_TRIALS_TO_KEEP = 100_000


@dataclass(frozen=True)
class Job:
    request: Request
    run: Run
    missing: list[int]


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    run_ids: list[str | None]
    """For each request in turn. None where it is skipped."""
    skipped: list[str]
    """Each run that cannot be made, with the reason."""

    @property
    def counts(self) -> dict[str, int]:
        return {job.run.id: job.request.count for job in self.jobs}


def make_plan(requests: Sequence[Request], folder: ResultsFolder, *, with_baselines: bool) -> Plan:
    """Raises `UnsuitableError` if none of the requests can be run."""
    objections = [objection_to(request) for request in requests]
    if all(objections):
        raise UnsuitableError(objections[0])

    folder.prepare()
    wanted: dict[str, tuple[Request, Run]] = {}

    def want(request: Request) -> str:
        run = _name(request, folder)
        if run.id not in wanted or request.count > wanted[run.id][0].count:
            wanted[run.id] = request, run
        return run.id

    run_ids, skipped = [], []
    for request, objection in zip(requests, objections, strict=True):
        if objection:
            skipped.append(f"Skipped {request.label}: {objection}")
        elif with_baselines:
            want(request.baseline())
        run_ids.append(None if objection else want(request))

    stored: dict[str, set[int]] = defaultdict(set)
    for sitting in folder.sittings(wanted, set_aside=True):
        stored[sitting.run.id].update(result.instance for result in sitting.results)
    jobs = [
        Job(request, run, [n for n in range(1, request.count + 1) if n not in stored[run.id]])
        for request, run in wanted.values()
    ]
    return Plan(jobs, run_ids, skipped)


def objection_to(request: Request) -> str | None:
    """Why this request cannot be run here, if it cannot."""
    try:
        _check(request)
    except UnsuitableError as error:
        return str(error)
    return None


def _check(request: Request) -> None:
    workers = request.workers()
    if request.keep_trials and (workers > 1 or request.limits.budget > _MOST_TRIALS_TO_KEEP):
        raise UnsuitableError(
            f"keep_trials needs backend=serial and a budget of at most {_MOST_TRIALS_TO_KEEP:,}."
        )
    try:
        problem = request.problem.instance(1)
        box = None if isinstance(problem.function, Program) else Box.checked(problem.bounds)
    except Exception:  # it will raise again in its run, and be recorded as a failure
        return
    if box is None:
        assert isinstance(problem.function, Program)
        check_program(request.solver, problem.function, request.backend, request.limits.p)
        if not isinstance(request.cost, NoCost) or not isinstance(request.target, NoTarget):
            raise UnsuitableError("A program is solved with cost=none and target=none.")
        return
    levels_for(request.solver, problem.function, box, request.limits.p)
    request.target.region(problem)
    function = problem if request.keep_trials else problem.function  # kept from Python
    request.backend.check(Objective(function, request.cost.work(burn_rate=0)))


def _name(request: Request, folder: ResultsFolder) -> Run:
    machine, cpu, workers = machine_name(), cpu_model(), request.workers()
    is_real = not request.backend.is_virtual
    burns = is_real and request.cost.needs_calibration
    wall_timing = "emulated" if is_real and request.cost.waits else "measured"
    settings, baseline = request.settings, request.baseline().settings
    return Run(
        settings=settings,
        baseline={key: value for key, value in baseline.items() if value != settings[key]},
        title=request.problem.title,
        class_size=request.problem.size,
        code=fingerprint(_COUNTING_CODE, *(type(p).__module__ for p in request.parts.values())),
        machine=machine,
        cpu=cpu,
        device=request.backend.device(),
        width=request.shape.width,
        workers=workers,
        timing=wall_timing if is_real and workers >= request.shape.width else "modelled",
        wall_timing=wall_timing,
        burn_rate=folder.burn_rate(machine, cpu, measure_burn_rate) if burns else 0.0,
    )
