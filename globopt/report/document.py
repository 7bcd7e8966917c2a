"""A report as a folder: its Markdown from a template, and a file for each table and plot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from globopt.analysis.reproduction import Matches
from globopt.analysis.verdicts import JudgedClaim
from globopt.files import write_atomically
from globopt.report.panels import files_of
from globopt.report.table import Table, markdown_text


@dataclass(frozen=True)
class Report:
    path: Path
    title: str
    headline: Table | None
    """The table to show in a terminal."""
    caveats: list[str]
    is_whole: bool
    """Whether all the results that were asked for are in it."""
    claims: Sequence[JudgedClaim] = ()
    matches: Sequence[Matches] = ()


def rendered(template: str, **fields: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("globopt.report", ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = markdown_text
    environment.globals["plots"] = fields.get("plots", {})  # for the macro that writes captions
    return environment.get_template(template).render(**fields)


def write_document(
    folder: Path, template: str, tables: list[Table], plots: dict[str, Figure], **fields: Any
) -> Path:
    by_name = {table.name: table for table in tables}
    text = rendered(template, tables=by_name, plots=plots, **fields)
    files = {
        f"{name}.{kind}": data for name in plots for kind, data in files_of(plots[name]).items()
    }
    for table in tables:
        files[f"{table.name}.csv"] = table.csv().encode()
        files[f"{table.name}.tex"] = table.latex(folder.name).encode()
    files["report.md"] = text.encode()  # last, so that its links are never dead
    outdated = _linked_files(folder / "report.md") - set(files)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in outdated:
        (folder / name).unlink(missing_ok=True)
    return folder / "report.md"


def _linked_files(report: Path) -> set[str]:
    """The tables and plots that were written with an earlier report."""
    text = report.read_text(encoding="utf-8", errors="replace") if report.exists() else ""
    return set(re.findall(r"\]\((\w+\.(?:csv|tex|png|pdf))\)", text))
