"""One page with the verdicts of every experiment."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from globopt.analysis.verdicts import Verdict
from globopt.files import write_atomically
from globopt.report.document import Report, rendered


def write_index(reports: Sequence[Report], folder: Path, command: str) -> str:
    """Returns a line for the user."""
    tallies = [Counter(finding.verdict for finding in report.findings) for report in reports]
    links = [quote(report.path.relative_to(folder).as_posix()) for report in reports]
    text = rendered(
        "index.md.jinja",
        works=list(zip(reports, links, tallies, strict=True)),
        verdicts=[verdict for verdict in Verdict if any(tally[verdict] for tally in tallies)],
        command=command,
    ).encode()
    path, heading = folder / "index.md", text.partition(b"\n")[0]
    if path.exists() and not path.read_bytes().startswith(heading):
        return f"{path} is not globopt's and is left as it is, so there is no index of verdicts."
    write_atomically(path, text)
    return f"Index: {path}"
