"""The runs from elsewhere that a command's ranking takes in: the reference, and imported ones."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from globopt.cli.compose import Config
from globopt.errors import InputError
from globopt.store.folder import ResultsFolder
from globopt.store.records import digest

if TYPE_CHECKING:
    import pandas as pd

    from globopt.runner.reference import Reference


def reference_of(configs: Sequence[Config], results_dir: Path) -> "Reference":
    """Checked, so that a wrong one is refused before anything is solved."""
    reference: Reference = configs[0].get("reference")
    if any(config.get("reference") != reference for config in configs):
        raise InputError("reference has one value for the whole sweep: give a command for each.")
    if reference in (None, False):
        return None
    if any(config.get("experiment") for config in configs):
        raise InputError(
            "An experiment is compared with its paper: drop reference, "
            "and run `report reference=true` afterwards."
        )
    from globopt.runner.reference import reference_folder

    reference_folder(reference, results_dir)
    return reference


def name_with(reference: "Reference", name: str) -> str:
    """Of a report's folder, so that it replaces no report with another ranking."""
    if not reference:
        return name
    return f"{name}-reference" + f"-{digest(str(reference))[:6]}" * (reference is not True)


def with_imported(stored: "pd.DataFrame", results: ResultsFolder) -> "pd.DataFrame":
    """A sweep's results, and the imported ones on its classes. Only BBOB's can be imported."""
    import pandas as pd

    from globopt.store.frame import to_frame

    titles = set(stored.title[(stored.problem == "bbob") & (stored.target != "none")])
    if not titles or not (runs := results.imported_runs(titles)):
        return stored
    return pd.concat([stored, to_frame(results.shards(runs))], ignore_index=True)
