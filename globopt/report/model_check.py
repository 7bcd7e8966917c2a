"""How well the model of time predicts the runs that were measured."""

from collections.abc import Iterator, Mapping

import pandas as pd

from globopt.report.table import Table
from globopt.time_model import TOLERANCE, ModelCheck

LEFT_OUT = "left out"
WHY_LEFT_OUT = (
    f"Where the model is off by over {TOLERANCE:.0%}, its figures are left out. Work that is "
    "bound by memory, by messages or by Python's lock does that, and so does a busy machine."
)


def checks_table(done: pd.DataFrame) -> Table | None:
    """A row for each baseline with a measured run, named after that run: its worst seed's."""
    runs = done.dropna(subset="check").drop_duplicates("run")
    runs = runs[runs.width == runs.check.map(lambda check: check.width)]
    runs = runs[runs.timing != "modelled"].drop_duplicates("baseline")
    if runs.empty:
        return None
    errors = runs.check.map(lambda check: abs(check.error))
    checked = list(runs.loc[errors.groupby(runs.pool, sort=False).idxmax()].itertuples())
    unrounded = pd.DataFrame(
        {"class": run.title, "settings": run.variant, **vars(run.check), "error": run.check.error}
        for run in checked
    )
    rows = [[run.title, run.variant, *_cells(run.check)] for run in checked]
    header = ["Class", "Settings", "Trials at once", "Predicted S", "Measured S"]
    header += ["Undisturbed S", "Error"]
    return Table("model_check", "The check of the model", header, rows, unrounded).without_blanks()


def check_notes(done: pd.DataFrame) -> Iterator[str]:
    """On the runs whose time is the model's."""
    runs = done[(done.timing == "modelled") & (done.backend != "virtual")].drop_duplicates(
        "baseline"
    )
    checks = list(runs.check.dropna())
    if checks:
        worst = max(checks, key=lambda check: abs(check.error))
        among = f", the worst of its {len(checks)} checks" * (len(checks) > 1)
        yield f"The model of time {_prediction(worst)}{among}.{f' {WHY_LEFT_OUT}' * worst.fails}"
    if len(checks) < len(runs):
        which = "Some modelled times are" if checks else "The modelled times are"
        yield f"{which} unchecked, since no parallel run of the same settings was measured."


def check_remarks(checks: Mapping[str, ModelCheck]) -> Iterator[str]:
    """On an experiment's table, from the check of each column."""
    if checks:
        errors = "; ".join(
            f"{name}, S({width}) = {predicted} for {undisturbed}, an error of {error}"
            for name, check in checks.items()
            for width, predicted, _, undisturbed, error in [_cells(check)]
        )
        yield f"The model against the widest measured run, at its undisturbed pace: {errors}."
    if any(check.fails for check in checks.values()):
        yield WHY_LEFT_OUT


def _prediction(check: ModelCheck) -> str:
    predicted, measured, undisturbed, error = _cells(check)[1:]
    return (
        f"predicts S({check.width}) = {predicted} for a measured {measured} "
        f"({undisturbed} undisturbed), an error of {error}"
    )


def _cells(check: ModelCheck) -> list[str]:
    speedups = (check.predicted, check.measured, check.undisturbed)
    return [str(check.width), *(f"{each:#.3g}" for each in speedups), f"{check.error:+.1%}"]
