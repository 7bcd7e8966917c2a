"""From requests to jobs: each with its baseline, its name, and the problems it still lacks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from globopt.backends.costs import measure_burn_rate
from globopt.errors import UnsuitableError
from globopt.fingerprint import fingerprint
from globopt.problems.box import Box
from globopt.runner.machine import cpu_model, machine_name
from globopt.runner.request import Request
from globopt.store.folder import ResultsFolder
from globopt.store.records import Run

_COUNTING_CODE = "globopt.engine.solve"


@dataclass(frozen=True)
class Job:
    request: Request
    run: Run
    missing: list[int]


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    skipped: list[str]
    """Each run that cannot be made, with the reason."""


def make_plan(requests: Iterable[Request], folder: ResultsFolder) -> Plan:
    """Raises `UnsuitableError` if none of the requests can be run."""
    suitable: list[Request] = []
    reasons: list[tuple[str, str]] = []
    for request in requests:
        try:
            _check(request)
            suitable += [request.baseline(), request]
        except UnsuitableError as error:
            reasons.append((request.label, str(error)))
    if not suitable:
        raise UnsuitableError(reasons[0][1])

    folder.prepare()
    wanted: dict[str, tuple[Request, Run]] = {}
    for request in suitable:
        run = _name(request, folder)
        if run.id not in wanted or request.count > wanted[run.id][0].count:
            wanted[run.id] = request, run

    stored: dict[str, set[int]] = defaultdict(set)
    for sitting in folder.sittings(wanted, set_aside=True):
        stored[sitting.run.id].update(result.instance for result in sitting.results)
    jobs = [
        Job(request, run, [n for n in range(1, request.count + 1) if n not in stored[run.id]])
        for request, run in wanted.values()
    ]
    return Plan(jobs, [f"Skipped {label}: {reason}" for label, reason in reasons])


def _check(request: Request) -> None:
    request.backend.workers(request.limits.p, waits=request.cost.waits)
    try:
        problem = request.problem.instance(1)
        box = Box.checked(problem.bounds)
    except Exception:  # it will raise again in its run, and be recorded as a failure
        return
    request.solver.check(len(box.free_axes))
    request.target.region(problem)


def _name(request: Request, folder: ResultsFolder) -> Run:
    machine, cpu, cost = machine_name(), cpu_model(), request.cost
    burn_rate = folder.burn_rate(machine, cpu, measure_burn_rate) if cost.needs_calibration else 0.0
    return Run(
        settings=request.settings,
        title=request.problem.title,
        class_size=request.problem.size,
        code=fingerprint(_COUNTING_CODE, *(type(p).__module__ for p in request.parts.values())),
        machine=machine,
        cpu=cpu,
        workers=request.backend.workers(request.limits.p, waits=cost.waits),
        trials_sleep=cost.waits,
        burn_rate=burn_rate,
    )
