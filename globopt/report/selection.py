"""The stored results behind a report, in the forms that its tables and plots take.

`globopt.ranking` and `globopt.plots` start from here too, so they give what a report does.
"""

from collections.abc import Collection, Iterator
from functools import cached_property

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.comparison import Comparison, compare, labelled_runs
from globopt.analysis.means import solved_shares
from globopt.analysis.speedup import speedups
from globopt.analysis.variants import latest_runs, of_latest_revisions, with_variants
from globopt.report.comparison import merit_in
from globopt.report.plots import solved_plot, speedup_plot, with_solver_names
from globopt.report.styles import cast_of
from globopt.store.frame import finished
from globopt.time_model import with_model

_MOST_VARIANTS_TO_DRAW = 40


class Selection:
    """Imported runs and those of the `reference` are guests: they are only compared with."""

    def __init__(self, stored: pd.DataFrame, reference: pd.DataFrame | None = None) -> None:
        is_imported = stored.imported_from.notna()
        self.stored, self.imported = stored[~is_imported], stored[is_imported]
        self._reference = reference

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The latest runs with their variants, and with their failures."""
        return with_variants(latest_runs(self.stored)) if len(self.stored) else self.stored

    @cached_property
    def done(self) -> pd.DataFrame:
        done = finished(self.frame)
        return with_model(done) if len(done) else done

    @cached_property
    def of_one_revision(self) -> pd.DataFrame:
        """For the views that pool machines and seeds."""
        return of_latest_revisions(self.done) if len(self.done) else self.done

    @cached_property
    def comparison(self) -> Comparison:
        parts = [part for part in (self.frame, self.imported) if len(part)]
        return compare(pd.concat(parts) if len(parts) > 1 else parts[0], self._reference)

    @cached_property
    def speedups(self) -> pd.DataFrame:
        return speedups(self.done)

    @cached_property
    def cast(self) -> list[str]:
        """The solvers that keep their colours in every plot."""
        own = labelled_runs(self.done).variant if len(self.done) else []
        return cast_of(list(dict.fromkeys([*merit_in(self.comparison.results), *own])))

    def notes_on_plots(self) -> Iterator[str]:
        if len(self._drawn) < (count := self.done.variant.nunique()):
            yield (
                f"The plots of speedups and problems solved show the first {len(self._drawn)} of "
                f"{count} settings. The tables have them all."
            )

    def solved_plot(self, highlight: Collection[str] | None = None) -> Figure:
        shares = solved_shares(self.done[self.done.variant.isin(self._drawn)])
        return solved_plot(with_solver_names(shares, self.done), highlight, self.cast)

    def speedup_plot(self, highlight: Collection[str] | None = None) -> Figure | None:
        shown = self.speedups[self.speedups.variant.isin(self._drawn)].dropna(subset="speedup")
        return (
            speedup_plot(with_solver_names(shown, self.done), highlight, self.cast)
            if len(shown)
            else None
        )

    @cached_property
    def _drawn(self) -> list[str]:
        return list(self.done.variant.unique()[:_MOST_VARIANTS_TO_DRAW])
