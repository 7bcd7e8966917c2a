"""The `report` command, and the report that ends a sweep."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import FOLDER_KEYS, Config, compose_sweep
from globopt.errors import InputError
from globopt.files import prepare_folder
from globopt.store.folder import ResultsFolder


def report_all(arguments: Arguments) -> None:
    for override in arguments.overrides:
        if override.partition("=")[0] not in FOLDER_KEYS:
            raise InputError(
                f"report takes only results_dir and reports_dir, not {override}. "
                "For a report on one sweep, repeat the sweep's command."
            )
    results_dir, reports_dir = folders_of(compose_sweep(arguments, terminal.notify))
    notes: list[str] = []

    def note(text: str) -> None:
        terminal.notify(text)
        notes.append(text)

    report(ResultsFolder(results_dir, note), None, reports_dir / "all", arguments, notes)


def report(
    results: ResultsFolder,
    counts: Mapping[str, int] | None,
    folder: Path,
    arguments: Arguments,
    notes: Sequence[str],
) -> None:
    """Report on the first `counts[id]` problems of each of those runs, or on all that is stored."""
    sittings = list(results.sittings(counts))
    if not sittings:
        raise InputError(f"No runs are stored in {results.path}: run a sweep, or set results_dir.")
    prepare_folder(folder, "reports_dir")
    with terminal.waiting("Writing the report"):
        # Only now, since pandas and seaborn would hold up the first trial by seconds.
        from globopt.report.write import write_report
        from globopt.store.frame import to_frame

        frame = to_frame(sittings)
        if counts is not None:
            frame = frame[frame.instance <= frame.run.map(counts)]
        written = write_report(frame, folder, arguments.as_typed, notes)
    terminal.show(written)


def folders_of(configs: Sequence[Config]) -> tuple[Path, Path]:
    """The results folder and the reports folder."""
    folders = []
    for key in FOLDER_KEYS:
        value = configs[0].get(key)
        if not value or not isinstance(value, str | int) or any(c[key] != value for c in configs):
            raise InputError(f"{key} must name one folder for the whole sweep.")
        folders.append(Path(str(value)).expanduser())
    return folders[0], folders[1]
