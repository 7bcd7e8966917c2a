"""From requests to jobs: each with its baseline, its name, and the problems it still lacks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from globopt.backends.costs import NoCost, measure_burn_rate
from globopt.backends.objective import Objective
from globopt.engine.programs import check_program
from globopt.engine.solve import levels_for
from globopt.errors import UnsuitableError
from globopt.problems.base import Problem, ProblemSet
from globopt.problems.box import Box
from globopt.problems.targets import NoTarget
from globopt.programs.convex import Program
from globopt.runner.cluster import Cluster
from globopt.runner.machine import cpu_model, machine_name
from globopt.runner.memo import Memo
from globopt.runner.naming import revisions_of
from globopt.runner.request import Request
from globopt.store.folder import ResultsFolder
from globopt.store.later_options import with_later_defaults
from globopt.store.records import Run, digest

_MOST_TRIALS_TO_KEEP = 100_000


@dataclass(frozen=True)
class Job:
    request: Request
    run: Run
    """For a cluster it is provisional: the job names it again on its node."""
    key: str
    """The run's id, or for a cluster its request key."""
    missing: list[int]


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    keys: list[str | None]
    """For each request in turn. None where it is skipped."""
    skipped: list[str]
    """A line for each reason why runs cannot be made."""

    @property
    def counts(self) -> dict[str, int]:
        return {job.key: job.request.count for job in self.jobs}


def make_plan(
    requests: Iterable[Request],
    folder: ResultsFolder,
    *,
    with_baselines: bool = False,
    cluster: Cluster | None = None,
    keeps_shared: bool = False,
) -> Plan:
    """Raises `UnsuitableError` if none of the requests can be run.

    Unless it `keeps_shared`, a problem that was solved on shared cores counts as missing.
    """
    wanted: dict[str, tuple[Request, Run]] = {}
    memo = Memo()

    def want(request: Request) -> str:
        if not wanted:
            folder.prepare()
        run = _name(request, folder, cluster, memo)
        key = run.request_key if cluster else run.id
        if key not in wanted or request.count > wanted[key][0].count:
            wanted[key] = request, run
        return key

    keys, unfit = [], defaultdict(list)
    for request in requests:
        if objection := _objection(request, cluster, memo):
            unfit[objection].append(request.label)
        elif with_baselines and (baseline := request.baseline()) is not request:
            want(baseline)
        keys.append(None if objection else want(request))
    if unfit and not wanted:
        raise UnsuitableError(next(iter(unfit)))

    jobs = [Job(request, run, key, []) for key, (request, run) in wanted.items()]
    jobs = with_missing(jobs, folder, keeps_shared=keeps_shared)
    return Plan(jobs, keys, [_skipping(labels, reason) for reason, labels in unfit.items()])


def with_missing(jobs: Sequence[Job], folder: ResultsFolder, *, keeps_shared: bool) -> list[Job]:
    """The jobs with the problems that they lack now."""
    stored = solved_of(jobs, folder, keeps_shared=keeps_shared)
    lacking = ([n for n in range(1, j.request.count + 1) if n not in stored[j.key]] for j in jobs)
    return [Job(j.request, j.run, j.key, each) for j, each in zip(jobs, lacking, strict=True)]


def solved_of(
    jobs: Sequence[Job], folder: ResultsFolder, *, keeps_shared: bool
) -> dict[str, set[int]]:
    """By each job's key, the problems whose stored result will do."""
    needing = {job.key for job in jobs if job.request.needs_history}
    return folder.solved([job.key for job in jobs], shared_too=keeps_shared, with_history=needing)


def _skipping(labels: list[str], reason: str) -> str:
    first, *others = dict.fromkeys(labels)
    return f"Skipped {first}{f', and {len(others)} more' * bool(others)}: {reason}"


def objection_to(request: Request, cluster: Cluster | None = None) -> str | None:
    """Why this request cannot be run here, or on a cluster, if it cannot."""
    return _objection(request, cluster, Memo())


def _objection(request: Request, cluster: Cluster | None, memo: Memo) -> str | None:
    def look() -> str | None:
        try:
            _check(request, cluster, memo)
        except UnsuitableError as error:
            return str(error)
        return None

    keeps_too_many = request.keep_trials and request.limits.budget > _MOST_TRIALS_TO_KEEP
    parts, modified = request.parts.values(), (request.modifiers.moves, request.modifiers.distorts)
    return memo(look, *parts, *modified, request.limits.p, request.keep_trials, keeps_too_many)


def _workers(request: Request, cluster: Cluster | None, memo: Memo) -> int:
    return memo(
        lambda: request.workers(cluster), request.backend, request.topology, request.cost.waits
    )


def _first_of(problems: ProblemSet) -> tuple[Problem, Box | None]:
    problem = problems.instance(1)
    return problem, None if isinstance(problem.function, Program) else Box.checked(problem.bounds)


def _check(request: Request, cluster: Cluster | None, memo: Memo) -> None:
    workers = _workers(request, cluster, memo)
    if request.keep_trials and (workers > 1 or request.limits.budget > _MOST_TRIALS_TO_KEEP):
        raise UnsuitableError(
            f"keep_trials needs backend=serial and a budget of at most {_MOST_TRIALS_TO_KEEP:,}."
        )
    try:
        problem, box = memo(lambda: _first_of(request.problem), request.problem)
    except UnsuitableError:
        raise
    except Exception:  # it will raise again in its run, and be recorded as a failure
        return
    if box is None:
        assert isinstance(problem.function, Program)
        check_program(request.solver, problem.function, request.backend, request.limits.p)
        if not isinstance(request.cost, NoCost) or not isinstance(request.target, NoTarget):
            raise UnsuitableError("A program is solved with cost=none and target=none.")
        if request.modifiers:
            raise UnsuitableError("A program takes no modify options: they are for box problems.")
        return
    levels_for(request.solver, problem.function, box, request.limits.p)
    request.target.region(problem)
    _check_modifiers(request, problem)
    function = problem if request.keep_trials else problem.function  # kept from Python
    request.backend.check(Objective(function, request.cost.load(burn_rate=0)))


def _check_modifiers(request: Request, problem: Problem) -> None:
    if request.modifiers and request.solver.needs_formula:
        raise UnsuitableError(
            f"{request.solver.name} reads the formula itself, so it takes no modify options."
        )
    has_a_target = not isinstance(request.target, NoTarget)
    if request.modifiers.moves and problem.minimizer is None and has_a_target:
        raise UnsuitableError(
            f"{request.problem.title} has no known minimiser, so modify.rotation and modify.shift "
            "may move its minimum out of the box: use target=none."
        )


def _differences(settings: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    other = with_later_defaults(other)
    return {
        key: value for key, value in with_later_defaults(settings).items() if value != other[key]
    }


def _name(request: Request, folder: ResultsFolder, cluster: Cluster | None, memo: Memo) -> Run:
    machine = cluster.name if cluster else machine_name()
    cpu, workers = cpu_model(), _workers(request, cluster, memo)
    is_real = not request.backend.is_virtual
    burns = is_real and request.cost.needs_calibration and not cluster
    wall_timing = "emulated" if is_real and request.cost.waits else "measured"
    settings, baseline = request.settings, request.baseline()
    revisions = revisions_of(request, memo)
    return Run(
        settings=settings,
        baseline={} if baseline is request else _differences(baseline.settings, settings),
        title=request.title,
        class_size=request.problem.size,
        code=digest(revisions),
        machine=machine,
        cpu=cpu,
        device=memo(lambda: request.backend.device(), request.backend),
        width=request.topology.width,
        workers=workers,
        timing=wall_timing if is_real and workers >= request.topology.width else "modelled",
        wall_timing=wall_timing,
        burn_rate=memo(lambda: folder.burn_rate(machine, cpu, measure_burn_rate)) if burns else 0.0,
        revisions=revisions,
        distinct_problems=request.problem.distinct,
    )
