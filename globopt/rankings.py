"""`globopt.ranking`: a report's ranking, as a DataFrame."""

import pandas as pd

from globopt.analysis import ranking as ranks
from globopt.errors import InputError
from globopt.given_results import Results, compared, selection_of
from globopt.report.comparison import as_in_a_csv
from globopt.runner.reference import Reference


def ranking(
    results: Results = "results", *, reference: Reference = None, overall: bool = False
) -> pd.DataFrame:
    """Rank solvers: those that solve more problems first, and then those that need fewer trials.

    It gives the rows of a report's `ranking.csv`, one for each solver on each class. Whatever was
    cut or left out to make the comparison fair comes as a warning.

    Args:
        results: What `benchmark` or `load_results` gave, filtered or joined as you like, or a
            results folder.
        reference: True ranks against the runs that ship with globopt, and a folder against its
            runs. None takes what `benchmark` was given.
        overall: Give `overall.csv` instead: a row for each solver, over the classes that have all.

    Raises:
        ValueError: If there is nothing to compare.
    """
    common = compared(selection_of(results, reference))
    table = as_in_a_csv(ranks.overall(common) if overall else ranks.by_group(common))
    if table.empty:
        raise InputError("No class has all the solvers: keep fewer of them, or drop overall=True.")
    return table.reset_index(drop=True)
