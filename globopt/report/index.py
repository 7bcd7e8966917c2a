"""One page with the verdicts of every experiment."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from globopt.analysis.verdicts import Verdict
from globopt.files import write_atomically
from globopt.report.document import Report, rendered


def write_index(reports: Sequence[Report], folder: Path, command: str) -> str:
    """Returns a line for the user."""
    experiments = [
        {
            "report": report,
            "link": quote(report.path.relative_to(folder).as_posix()),
            "theirs": [claim for claim in report.claims if not claim.is_ours],
            "ours": [claim for claim in report.claims if claim.is_ours],
        }
        for report in reports
    ]
    given = {each.verdict for report in reports for each in report.claims if not each.is_ours}
    text = rendered(
        "index.md.jinja",
        experiments=experiments,
        verdicts=[verdict for verdict in Verdict if verdict in given],
        command=command,
    ).encode()
    path, heading = folder / "index.md", text.partition(b"\n")[0]
    if path.exists() and not path.read_bytes().startswith(heading):
        return f"{path} is not globopt's and is left as it is, so there is no index of verdicts."
    write_atomically(path, text)
    return f"Index: {path}"
