"""The main command: plan a sweep or an experiment, solve what is missing, and report."""

from pathlib import Path

import yaml

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import Config, compose_sweep
from globopt.cli.experiments import Experiment, experiments_of
from globopt.cli.reporting import folders_of, report_benchmark, report_reproduction
from globopt.cli.requests import to_request
from globopt.files import file_name_from, prepare_folder
from globopt.runner.execute import execute
from globopt.runner.plan import Job, Plan, make_plan
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Manifest, Result, digest


def solve_and_report(arguments: Arguments) -> bool:
    """Returns whether every problem ran without an error."""
    configs = compose_sweep(arguments, terminal.notify)
    if arguments.show_config:
        print(yaml.safe_dump_all(configs, sort_keys=False, allow_unicode=True), end="")
        return True
    results_dir, reports_dir = folders_of(configs)
    results = ResultsFolder(results_dir, terminal.notify)
    if all(config.get("experiment") is None for config in configs):
        return _sweep(configs, arguments, results, reports_dir)
    with terminal.waiting("Planning"):
        experiments = experiments_of(configs, arguments)
    outcomes = [_reproduce(each, arguments, results, reports_dir) for each in experiments]
    return all(outcomes)


def _sweep(
    configs: list[Config], arguments: Arguments, results: ResultsFolder, reports: Path
) -> bool:
    with terminal.waiting("Planning"):
        plan = make_plan([to_request(config) for config in configs], results, with_baselines=True)
    prepare_folder(reports, "reports_dir")
    has_no_failures = _solve_missing(plan, results)
    folder = reports / _report_name(plan.jobs)
    report_benchmark(results, plan.counts, folder, arguments.as_typed, plan.skipped)
    return has_no_failures


def _reproduce(
    experiment: Experiment, arguments: Arguments, results: ResultsFolder, reports: Path
) -> bool:
    with terminal.waiting("Planning"):
        plan = make_plan(list(experiment.requests.values()), results, with_baselines=False)
    prepare_folder(reports, "reports_dir")
    runs = {place: run for place, run in zip(experiment.requests, plan.run_ids, strict=True) if run}
    notes = list(dict.fromkeys([*experiment.notes, *plan.skipped]))
    manifest = Manifest(
        experiment.work.name, experiment.scale, arguments.as_typed, runs, plan.counts, notes
    )
    results.save_manifest(experiment.name, manifest)  # first, so that `report` can show a part
    has_no_failures = _solve_missing(plan, results)
    report_reproduction(results, experiment.work, manifest, reports / experiment.name)
    return has_no_failures


def _solve_missing(plan: Plan, results: ResultsFolder) -> bool:
    for reason in dict.fromkeys(plan.skipped):
        terminal.notify(reason)
    wanted, missing = sum(plan.counts.values()), sum(len(job.missing) for job in plan.jobs)
    terminal.notify(f"{wanted - missing:,} of {wanted:,} results are stored already.")
    errors: set[str] = set()
    with terminal.Bar(missing) as bar:

        def on_record(record: Result | Failure) -> None:
            if isinstance(record, Failure) and record.error not in errors:
                errors.add(record.error)
                terminal.notify(f"{bar.label}, problem {record.instance} failed. {record.error}")
            bar.advance()

        for job in plan.jobs:
            if job.missing:
                bar.start(job.request.label)
                execute(job, results, on_record)
    return not errors


def _report_name(jobs: list[Job]) -> str:
    """The same sweep rewrites its own report, and no other."""
    solvers = dict.fromkeys(job.request.solver.name for job in jobs)
    problems = dict.fromkeys(job.request.problem.name for job in jobs)
    runs = sorted(digest([job.run.settings, job.run.machine, job.request.count]) for job in jobs)
    return f"{file_name_from('-'.join([*solvers, *problems]))}-{digest(runs)[:6]}"
