"""The main command: plan a sweep or some experiments, solve what is missing, and report."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.cautions import cautions
from globopt.cli.checking import check, reference_at
from globopt.cli.compose import Sweep, sweep_of
from globopt.cli.counting import counted
from globopt.cli.experiments import PlannedExperiment, experiments_of
from globopt.cli.guests import name_with, reference_of
from globopt.cli.reporting import folders_of, report_on
from globopt.cli.requests import to_launcher, to_requests
from globopt.errors import InputError
from globopt.experiments.loading import Experiment
from globopt.files import file_name_from, prepare_folder
from globopt.launchers.base import Launcher, ProgressListener
from globopt.runner.plan import Job, Plan, make_plan
from globopt.runner.reuse import settle
from globopt.store.folder import ResultsFolder
from globopt.store.records import Manifest, digest


class Display(Protocol):
    """What the user sees of a sweep: `terminal`, or the display of `globopt.benchmark`."""

    def notify(self, text: str) -> None: ...

    def warn(self, text: str) -> None:
        """Of something that the user may not have meant."""

    def waiting(self, text: str) -> AbstractContextManager[object]: ...

    def progress(self, total: int) -> AbstractContextManager[ProgressListener]: ...


@dataclass(frozen=True)
class Study:
    """The runs behind one report."""

    name: str
    experiment: Experiment | None
    plan: Plan
    manifest: Manifest


def solve_and_report(arguments: Arguments, sweep: Sweep | None = None) -> bool:
    """Returns whether every problem ran without an error, and passed any check."""
    sweep = sweep or sweep_of(arguments, terminal.notify)
    configs = sweep.configs
    results_dir, reports_dir = folders_of(configs)
    results, launcher = ResultsFolder(results_dir, terminal.notify), to_launcher(configs[0])
    against = reference_at(arguments.against, results) if arguments.against else None
    if (reference := reference_of(configs, results_dir)) and against:
        raise InputError("check writes no ranking: drop reference, and name a folder by --against.")
    studies = plan_studies(arguments, sweep, results, launcher, terminal)
    prepare_folder(reports_dir, "reports_dir")
    missing = solve_studies(arguments, studies, results, launcher, terminal)
    if missing and not configs[0].get("wait", True):
        return True
    if against:
        return check(results, [study.manifest for study in studies], against)
    folders = [reports_dir / name_with(reference, study.name) for study in studies]
    reports = [
        report_on(results, study.experiment, study.manifest, folder, reference)
        for study, folder in zip(studies, folders, strict=True)
    ]
    return all(report and report.is_whole for report in reports)


def plan_studies(
    arguments: Arguments, sweep: Sweep, results: ResultsFolder, launcher: Launcher, display: Display
) -> list[Study]:
    """The sweep, or each of the experiments that it names."""
    cluster = launcher.cluster
    plan = partial(make_plan, folder=results, cluster=cluster, keeps_shared=launcher.keeps_shared)
    with display.waiting("Planning"):
        if all(config.get("experiment") is None for config in sweep.configs):
            return [_sweep(sweep, arguments, plan, display)]
        experiments = experiments_of(sweep.configs, arguments, cluster)
        return [_reproduction(each, arguments, plan) for each in experiments]


def solve_studies(
    arguments: Arguments,
    studies: Sequence[Study],
    results: ResultsFolder,
    launcher: Launcher,
    display: Display,
) -> int:
    """Solve what is not stored. Returns how many results that was."""
    for study in studies:
        if study.experiment or launcher.cluster:  # first, so that `report` can show a part
            results.save_manifest(study.name, study.manifest)
        for reason in study.plan.skipped:
            display.warn(reason)

    jobs = _distinct([job for study in studies for job in study.plan.jobs])
    for caution in cautions(arguments.overrides, [job.request for job in jobs]):
        display.warn(caution)
    with display.waiting("Planning"):
        jobs, reasons = settle(
            jobs, results, keeps_shared=launcher.keeps_shared, force=arguments.force
        )
    wanted, missing = sum(job.request.count for job in jobs), sum(len(job.missing) for job in jobs)
    display.notify(f"{wanted - missing:,} of {wanted:,} results are stored already.")
    for reason in reasons:
        display.notify(reason)
    with display.progress(0 if launcher.cluster else missing) as progress:
        launcher.run(jobs, results, progress)
    return missing


def _sweep(
    sweep: Sweep, arguments: Arguments, plan_of: Callable[..., Plan], display: Display
) -> Study:
    requests = to_requests(counted(sweep.configs, "checking", display.notify))
    plan = plan_of(counted(requests, "naming", display.notify), with_baselines=True)
    for notice in sweep.notices:
        display.notify(notice)
    runs, seen = {}, Counter[str]()
    for job in plan.jobs:
        seen[label := job.request.label] += 1
        runs[f"{label} ({seen[label]})" if seen[label] > 1 else label] = job.key
    manifest = Manifest("", "", arguments.as_typed, runs, plan.counts, sweep.notices + plan.skipped)
    return Study(_report_name(plan.jobs), None, plan, manifest)


def _reproduction(
    planned: PlannedExperiment, arguments: Arguments, plan_of: Callable[..., Plan]
) -> Study:
    plan, experiment = plan_of(list(planned.requests.values())), planned.experiment
    runs = {place: key for place, key in zip(planned.requests, plan.keys, strict=True) if key}
    notes = [*planned.notes, *plan.skipped]
    command = arguments.as_typed
    manifest = Manifest(experiment.name, planned.scale, command, runs, plan.counts, notes)
    return Study(planned.name, experiment, plan, manifest)


def _distinct(jobs: Sequence[Job]) -> list[Job]:
    """Two experiments may need the same run. The one that needs more of it stands."""
    most = {job.key: job for job in sorted(jobs, key=lambda job: job.request.count)}
    return [most[key] for key in dict.fromkeys(job.key for job in jobs)]


def _report_name(jobs: list[Job]) -> str:
    """The same sweep rewrites its own report, and no other."""
    solvers = dict.fromkeys(job.request.solver.name for job in jobs)
    problems = dict.fromkeys(job.request.problem.name for job in jobs)
    runs = sorted(digest([job.run.settings, job.run.machine, job.request.count]) for job in jobs)
    return f"{file_name_from('-'.join([*solvers, *problems]))}-{digest(runs)[:6]}"
