"""The `report` command, and the report that ends a sweep or an experiment.

pandas and Matplotlib are imported only when a report is due: they would hold up the first trial.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import FOLDER_KEYS, Config, compose_sweep
from globopt.cli.filters import filtered, report_name, split_filters
from globopt.cli.guests import name_with, reference_of, with_imported
from globopt.errors import InputError
from globopt.experiments.catalogue import built_in_experiments
from globopt.experiments.loading import Experiment, load_experiment
from globopt.files import prepare_folder
from globopt.launchers.slurm.commands import SlurmError
from globopt.launchers.slurm.submission import Submission
from globopt.store.folder import ResultsFolder
from globopt.store.records import Manifest

if TYPE_CHECKING:
    import pandas as pd

    from globopt.report.document import Report
    from globopt.runner.reference import Reference

_MOST_RUNS_TO_NAME = 8


def report_all(arguments: Arguments) -> None:
    """Rebuild the report of each experiment and submitted sweep, and one on all but experiments.

    With a filter or a reference, write one report on all the runs that match, and no other.
    """
    filters, arguments = split_filters(arguments)
    for override in arguments.overrides:
        if override.partition("=")[0] not in (*FOLDER_KEYS, "experiment", "reference"):
            raise InputError(
                "report takes only solver, problem, reference, results_dir, reports_dir and "
                f"experiment, not {override}. "
                "For a report on one sweep, repeat the sweep's command."
            )
    configs = compose_sweep(arguments, terminal.notify)
    results_dir, reports_dir = folders_of(configs)
    reference = reference_of(configs, results_dir)
    if filters and configs[0].get("experiment"):
        raise InputError("An experiment's report has all its runs: drop experiment or the filter.")
    notes: list[str] = []

    def note(text: str) -> None:
        if text not in notes:
            terminal.notify(text)
            notes.append(text)

    results = ResultsFolder(results_dir, note)
    stored, manifests = stored_results(results, None), list(results.manifests())
    if stored.empty and (filters or reference or not manifests):
        raise InputError(f"No runs are stored in {results.path}: run a sweep, or set results_dir.")
    if filters or reference:
        folder = reports_dir / name_with(reference, report_name(filters))
        chosen = filtered(stored, filters, arguments)
        _write_benchmark(chosen, folder, arguments.as_typed, notes, reference=reference)
        return
    # An experiment's claims are code, so a results folder never says where to load one from.
    named = [str(c["experiment"]) for c in configs if c.get("experiment") not in (None, "all")]
    loaded = (load_experiment(name, note) for name in built_in_experiments() + named)
    experiments = {experiment.name: experiment for experiment in loaded}
    reported: set[str] = set()
    reports = []
    for name, manifest in manifests:
        if experiment := experiments.get(manifest.experiment):
            manifest = _still_in_the_experiment(manifest, experiment, note)
            reported.update(results.resolved(manifest).counts)
        elif unknown := manifest.experiment:
            note(f"For the report on {unknown}, add experiment= and the path of its folder.")
            continue
        reports.append(report_on(results, experiment, manifest, reports_dir / name))
    if len(others := stored[~stored.run.isin(reported)]):
        is_a_baseline = stored.series.isin(others.baseline) & (stored.width == 1)
        alone = others[~others.baseline.isin(stored.series[is_a_baseline])]
        is_a_baseline |= stored.count_series.isin(alone.count_baseline) & (stored.width == 1)
        rest = stored[stored.run.isin(others.run) | is_a_baseline]
        _write_benchmark(rest, reports_dir / "all", arguments.as_typed, notes)
    if judged := [report for report in reports if report and report.claims]:
        from globopt.report.index import write_index

        terminal.say(write_index(judged, reports_dir, arguments.as_typed))
    for line in _state_of_jobs(results_dir):
        terminal.say(line)


def report_on(
    results: ResultsFolder,
    experiment: Experiment | None,
    manifest: Manifest,
    folder: Path,
    reference: "Reference" = None,
) -> "Report | None":
    """On an experiment, or without one on a sweep. None if it has no results yet."""
    manifest = results.resolved(manifest)
    stored = stored_results(results, manifest.counts)
    missing = list(_missing(manifest, stored))
    if stored.empty:
        terminal.say(f"{folder.name} has no results yet. {' '.join(missing)}")
        return None
    if experiment is None:
        stored = with_imported(stored, results)
        return _write_benchmark(
            stored, folder, manifest.command, manifest.notes, missing, reference
        )
    prepare_folder(folder, "reports_dir")
    with terminal.waiting("Writing the report"):
        from globopt.report.reproduction import write_reproduction

        report = write_reproduction(experiment, manifest, stored, folder, missing)
    terminal.show(report)
    return report


def folders_of(configs: Sequence[Config]) -> tuple[Path, Path]:
    """The results folder and the reports folder."""
    folders = []
    for key in FOLDER_KEYS:
        value = configs[0].get(key)
        if key not in configs[0]:
            raise InputError(f"The config has no {key}: begin with `defaults: [config, _self_]`.")
        if not value or not isinstance(value, str | int) or any(c[key] != value for c in configs):
            raise InputError(f"{key} must name one folder for the whole sweep.")
        folders.append(Path(str(value)).expanduser())
    return folders[0], folders[1]


def _still_in_the_experiment(
    manifest: Manifest, experiment: Experiment, note: Callable[[str], None]
) -> Manifest:
    """It may have changed since it was run. Its other runs are then reported like a sweep's."""
    places = experiment.config.places
    runs = {place: run for place, run in manifest.runs.items() if place in places}
    if runs == manifest.runs:
        return manifest
    text = (
        f"{experiment.name} has changed since it was run: run it again to fill its tables. "
        "The runs that it no longer uses are in the report on all runs."
    )
    note(text)
    counts = {run: manifest.counts[run] for run in runs.values()}
    return replace(manifest, runs=runs, counts=counts, notes=[*manifest.notes, text])


def _missing(manifest: Manifest, stored: "pd.DataFrame") -> Iterator[str]:
    done = stored[stored.status != "failed"].run.value_counts()
    places = {run: place for place, run in reversed(manifest.runs.items())}
    lacks = {run: count - done.get(run, 0) for run, count in manifest.counts.items()}
    if named := [f"{lack} of {places[run]}" for run, lack in lacks.items() if lack]:
        more = len(named) - _MOST_RUNS_TO_NAME
        yield (
            f"Results still missing or failed: {sum(lacks.values()):,} of "
            f"{sum(manifest.counts.values()):,}. They are {'; '.join(named[:_MOST_RUNS_TO_NAME])}"
            f"{f'; and some of {more} more runs' * (more > 0)}. The same command resumes."
        )


def _state_of_jobs(results_dir: Path) -> Iterator[str]:
    for submission in Submission.all_in(results_dir):
        with suppress(SlurmError):  # the folder may have been copied from the cluster
            if queued := submission.queued():
                yield f"Still in the queue: job {', '.join(job.id for job in queued)}."
        yield from (f"A job gave up. {error}" for error in submission.errors())


def _write_benchmark(
    stored: "pd.DataFrame",
    folder: Path,
    command: str,
    notes: list[str],
    missing: Sequence[str] = (),
    reference: "Reference" = None,
) -> "Report":
    prepare_folder(folder, "reports_dir")
    with terminal.waiting("Writing the report"):
        from globopt.report.benchmark import write_report

        theirs = None
        if reference:  # it imports the solvers, which other reports need not wait for
            from globopt.runner.reference import load_reference

            theirs = load_reference(reference, terminal.notify)
        report = write_report(stored, folder, command, notes, missing, theirs)
    terminal.show(report)
    return report


def stored_results(results: ResultsFolder, counts: Mapping[str, int] | None) -> "pd.DataFrame":
    """The first `counts[id]` problems of each of those runs, or all that is stored."""
    from globopt.store.frame import to_frame

    frame = to_frame(results.shards(counts), withdrawn_too=counts is None)
    return frame if not counts else frame[frame.instance <= frame.run.map(counts)]
