"""The table of the runs from elsewhere that a comparison takes in."""

from globopt.analysis.comparison import Comparison
from globopt.analysis.terms import as_typed
from globopt.report.table import Table


def guests_table(comparison: Comparison) -> Table | None:
    rows = [
        [
            *(group, variant, guest.source or f"machine {guest.run.machine}"),
            as_typed({key: value for key, value in guest.options.items() if value is not None}),
            as_typed(guest.terms.target),
            f"{guest.run.budget:,}",
        ]
        for (group, variant), guest in comparison.guests.items()
    ]
    header = ["Class", "Solver", "From", "Options", "Its own target", "Its own budget"]
    return Table("guests", "Runs from elsewhere", header, rows).without_blanks() if rows else None
