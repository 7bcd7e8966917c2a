"""The `report` command, and the report that ends a sweep or an experiment.

pandas and seaborn are imported only when a report is due: they would hold up the first trial.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import FOLDER_KEYS, Config, compose_sweep
from globopt.errors import InputError
from globopt.files import prepare_folder
from globopt.store.folder import ResultsFolder
from globopt.store.records import Manifest
from globopt.works.catalogue import built_in_works
from globopt.works.work import Work, load_work

if TYPE_CHECKING:
    import pandas as pd


def report_all(arguments: Arguments) -> None:
    """Rebuild each experiment's report, and write one more on all the other runs."""
    for override in arguments.overrides:
        if override.partition("=")[0] not in (*FOLDER_KEYS, "experiment"):
            raise InputError(
                f"report takes only results_dir, reports_dir and experiment, not {override}. "
                "For a report on one sweep, repeat the sweep's command."
            )
    configs = compose_sweep(arguments, terminal.notify)
    results_dir, reports_dir = folders_of(configs)
    notes: list[str] = []

    def note(text: str) -> None:
        if text not in notes:
            terminal.notify(text)
            notes.append(text)

    results = ResultsFolder(results_dir, note)
    stored = _stored(results, None)
    # A work's claims are code, so a results folder never says where to load one from.
    named = [str(c["experiment"]) for c in configs if c.get("experiment") not in (None, "all")]
    works = {work.name: work for work in (load_work(n, note) for n in built_in_works() + named)}
    reported: set[str] = set()
    for name, manifest in results.manifests():
        if manifest.work not in works:
            note(f"For the report on {manifest.work}, add experiment= and the path of its folder.")
        elif stored.run.isin(manifest.counts).any():
            report_reproduction(results, works[manifest.work], manifest, reports_dir / name)
            reported.update(manifest.counts)
    others = stored[~stored.run.isin(reported)]
    if len(others):
        is_a_baseline = stored.series.isin(others.baseline) & (stored.width == 1)
        rest = stored[stored.run.isin(others.run) | is_a_baseline]
        _write_benchmark(rest, reports_dir / "all", arguments.as_typed, notes)


def report_benchmark(
    results: ResultsFolder, counts: Mapping[str, int], folder: Path, command: str, notes: list[str]
) -> None:
    _write_benchmark(_stored(results, counts), folder, command, notes)


def report_reproduction(
    results: ResultsFolder, work: Work, manifest: Manifest, folder: Path
) -> None:
    stored = _stored(results, manifest.counts)
    prepare_folder(folder, "reports_dir")
    with terminal.waiting("Writing the report"):
        from globopt.report.reproduction import write_reproduction

        report = write_reproduction(work, manifest, stored, folder)
    terminal.show(report)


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


def _write_benchmark(stored: "pd.DataFrame", folder: Path, command: str, notes: list[str]) -> None:
    prepare_folder(folder, "reports_dir")
    with terminal.waiting("Writing the report"):
        from globopt.report.benchmark import write_report

        report = write_report(stored, folder, command, notes)
    terminal.show(report)


def _stored(results: ResultsFolder, counts: Mapping[str, int] | None) -> "pd.DataFrame":
    """The first `counts[id]` problems of each of those runs, or all that is stored."""
    sittings = list(results.sittings(counts))
    if not sittings:
        raise InputError(f"No runs are stored in {results.path}: run a sweep, or set results_dir.")
    from globopt.store.frame import to_frame

    frame = to_frame(sittings)
    return frame if counts is None else frame[frame.instance <= frame.run.map(counts)]
