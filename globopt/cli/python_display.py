"""What the caller of `benchmark` sees: Python's warnings, and progress that needs no widgets."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from time import monotonic

from globopt.store.records import Failure, Result
from globopt.tracebacks import warn_the_caller

_REDRAW_SECONDS = 0.5
_FLAGS = {"--force": "force=True", "--config-dir": "config_dir"}


def in_pythons_terms(text: str) -> str:
    for flag, keyword in _FLAGS.items():
        text = text.replace(flag, keyword)
    return text


class PythonDisplay:
    """Progress is one line that is redrawn between problems, or in a log a line for each run."""

    def __init__(self, *, is_shown: bool) -> None:
        self._is_shown, self._is_in_a_notebook = is_shown, "ipykernel" in sys.modules
        self._said: set[str] = set()
        self._done = self._total = self._width = 0
        self._label, self._state, self._started, self._next_redraw = "", "", 0.0, 0.0

    def notify(self, text: str) -> None:
        self._write(f"{self._over_the_last(in_pythons_terms(text))}\n")
        self._width = 0

    def warn(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            warn_the_caller(in_pythons_terms(text))

    def waiting(self, text: str) -> AbstractContextManager[object]:
        return nullcontext()

    @contextmanager
    def progress(self, total: int) -> Iterator["PythonDisplay"]:
        self._total, self._started = total, monotonic()
        try:
            yield self
        finally:
            if total:
                self.notify(self._count())

    def start(self, label: str) -> None:
        self._label = label
        if self._can_redraw:
            self._redraw()
        else:
            self.notify(f"Solving {label}")

    def state(self, text: str) -> None:
        if text != self._state:
            self._state = text
            self.notify(text)

    def record(self, label: str, record: Result | Failure) -> None:
        if isinstance(record, Failure) and record.error not in self._said:
            self._said.add(record.error)
            self.notify(f"{label}, problem {record.instance} failed. {record.error}")
        self._done += 1
        if self._can_redraw and monotonic() >= self._next_redraw:
            self._redraw()

    @property
    def _can_redraw(self) -> bool:
        return self._is_in_a_notebook or sys.stderr.isatty()

    def _count(self) -> str:
        return (
            f"Computed {self._done:,} of {self._total:,} in {monotonic() - self._started:,.0f} s."
        )

    def _redraw(self) -> None:
        line = f"{self._count()} Solving {self._label}"
        self._write(self._over_the_last(line))
        self._width, self._next_redraw = len(line), monotonic() + _REDRAW_SECONDS

    def _over_the_last(self, line: str) -> str:
        return "\r" + line.ljust(self._width) if self._width else line

    def _write(self, text: str) -> None:
        if self._is_shown:  # a notebook shows standard error in red, as if something were wrong
            print(
                text, end="", flush=True, file=sys.stdout if self._is_in_a_notebook else sys.stderr
            )
