"""What the user sees: results on standard output, and progress and notices on standard error."""

from contextlib import AbstractContextManager
from time import monotonic
from typing import TYPE_CHECKING, Self

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table

from globopt.store.records import Failure, Result
from globopt.tracebacks import offer_of_more

if TYPE_CHECKING:
    from globopt.report.document import Report

_REDRAW_SECONDS = 0.2
_UNBOUNDED_WIDTH = 1000

_notices = Console(stderr=True, markup=False, highlight=False, emoji=False)


def notify(text: str) -> None:
    _notices.print(text, soft_wrap=True)


def warn(text: str) -> None:
    notify(text)


def progress(total: int) -> "ProgressBar":
    return ProgressBar(total)


def say(text: str) -> None:
    print(text, flush=True)


def waiting(text: str) -> AbstractContextManager[object]:
    return _notices.status(text)


def show(report: "Report") -> None:
    output = Console(markup=False, highlight=False, emoji=False)
    if not output.is_terminal:
        output.width = _UNBOUNDED_WIDTH  # a log keeps each row on one line
    if headline := report.headline:
        columns = [
            Column(heading, justify="right" if is_numeric else "left", overflow="fold")
            for heading, is_numeric in zip(headline.header, headline.is_numeric, strict=True)
        ]
        table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for row in headline.rows:
            table.add_row(*row)
        output.print(f"\n{headline.caption}")
        output.print(table)
    for line in [*report.caveats, f"Report: {report.path}"]:
        output.print(line, soft_wrap=True)


def show_fields(fields: dict[str, str]) -> None:
    for label, text in fields.items():
        print(f"{label:<11}" + text.replace("\n", "\n" + " " * 11))


class ProgressBar:
    """A launcher's progress.

    It is redrawn between problems only: a thread that drew it would take a core from the trials.
    """

    def __init__(self, total: int) -> None:
        self._said: set[str] = set()
        self._state = ""
        self._progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            console=_notices,
            auto_refresh=False,
            redirect_stdout=False,
            disable=total == 0,
        )
        self._task = self._progress.add_task("", total=total)
        self._next_redraw = 0.0

    def __enter__(self) -> Self:
        self._progress.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._progress.disable:
            self._progress.stop()

    def start(self, label: str) -> None:
        self._progress.update(self._task, description=label, refresh=True)
        if not _notices.is_terminal:  # a batch job's log gets a line for each run instead
            notify(f"Solving {label}")

    def state(self, text: str) -> None:
        if text != self._state:
            self._state = text
            notify(text)

    def notify(self, text: str) -> None:
        notify(text)

    def record(self, label: str, record: Result | Failure) -> None:
        if isinstance(record, Failure) and record.error not in self._said:
            offer = "" if self._said else offer_of_more(record.error)
            self._said.add(record.error)
            notify(f"{label}, problem {record.instance} failed. {record.error}{offer}")
        self._progress.advance(self._task)
        if monotonic() >= self._next_redraw:
            self._progress.refresh()
            self._next_redraw = monotonic() + _REDRAW_SECONDS
