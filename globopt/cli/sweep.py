"""The main command: plan the sweep, solve what is missing, and report."""

import yaml

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import compose_sweep
from globopt.cli.reporting import folders_of, report
from globopt.cli.requests import to_request
from globopt.files import file_name_from, prepare_folder
from globopt.runner.execute import execute
from globopt.runner.plan import Job, make_plan
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result, digest


def sweep(arguments: Arguments) -> bool:
    """Returns whether every problem ran without an error."""
    configs = compose_sweep(arguments, terminal.notify)
    if arguments.show_config:
        print(yaml.safe_dump_all(configs, sort_keys=False, allow_unicode=True), end="")
        return True
    requests = [to_request(config) for config in configs]
    results_dir, reports_dir = folders_of(configs)
    results = ResultsFolder(results_dir, terminal.notify)
    with terminal.waiting("Planning"):
        plan = make_plan(requests, results)
    prepare_folder(reports_dir, "reports_dir")
    for reason in plan.skipped:
        terminal.notify(reason)

    has_no_failures = _solve_missing(plan.jobs, results)
    counts = {job.run.id: job.request.count for job in plan.jobs}
    report(results, counts, reports_dir / _report_name(plan.jobs), arguments, plan.skipped)
    return has_no_failures


def _solve_missing(jobs: list[Job], results: ResultsFolder) -> bool:
    wanted, missing = sum(j.request.count for j in jobs), sum(len(j.missing) for j in jobs)
    terminal.notify(f"{wanted - missing:,} of {wanted:,} results are stored already.")
    errors: set[str] = set()
    with terminal.Bar(missing) as bar:

        def on_record(record: Result | Failure) -> None:
            if isinstance(record, Failure) and record.error not in errors:
                errors.add(record.error)
                terminal.notify(f"{bar.label}, problem {record.instance} failed. {record.error}")
            bar.advance()

        for job in jobs:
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
