"""`globopt.benchmark`: the main command, as a function."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from globopt.analysis.means import below_their_minima
from globopt.backends.mpi.environment import launched_ranks
from globopt.cli.arguments import Arguments
from globopt.cli.compose import sweep_of
from globopt.cli.guests import name_with, reference_of
from globopt.cli.isolation import as_a_new_process, with_targets_imported_anew
from globopt.cli.keywords import Command, advice_on_lists, command_of
from globopt.cli.python_display import PythonDisplay, in_pythons_terms
from globopt.cli.reporting import folders_of, report_on, stored_results
from globopt.cli.requests import to_launcher
from globopt.cli.solving import Study, plan_studies, solve_studies
from globopt.errors import InputError
from globopt.files import prepare_folder
from globopt.store.folder import ResultsFolder
from globopt.store.frame import finished, with_modelled_seconds
from globopt.tracebacks import offer_of_more


def benchmark(
    *,
    force: bool = False,
    progress: bool = True,
    config_dir: str | os.PathLike[str] | None = None,
    config_name: str = "config",
    **keys: Any,
) -> pd.DataFrame:
    """Solve what a sweep lacks, store it, and return the sweep's rows of `load_results`.

    >>> benchmark(solver=["agp", MySolver], problem="gkls_3_simple", cost="none", p=[1, 4])

    Args:
        force: Compute stored results again, and replace them.
        progress: Show what is stored and how far the rest has come.
        config_dir: A folder of your own configs, as for `--config-dir`.
        config_name: The config to start from, as for `--config-name`.
        **keys: The command line's, with the same defaults: `solver`, `problem`, `backend`, `cost`,
            `target`, `p`, `budget`, `seed`, `results_dir` and so on. Write `solver__r` for
            `solver.r`. A list sweeps, and an option that is itself a list takes a tuple.
            `solver` and `problem` also take your own functions, classes and problems, and
            `{"name": code}` names them. A report is written only if `reports_dir` is given.

    Raises:
        ValueError: For invalid input, before any trial.
        RuntimeError: If every problem failed, or a worker died. If only some failed, it warns.
    """
    for name, switch in {"force": force, "progress": progress}.items():
        if not isinstance(switch, bool):
            raise InputError(f"{name} must be True or False, not {switch!r}.")
    display = PythonDisplay(is_shown=progress)
    try:
        command = command_of(keys, display.warn)
        arguments = Arguments(
            command=None,
            overrides=command.words,
            multirun=True,
            config_dir=None if config_dir is None else Path(config_dir),
            config_name=config_name,
            show_config=False,
            against=None,
            as_typed=_as_typed(command, config_dir, config_name),
            force=force,
            own_configs=command.own_configs,
        )
        run = partial(_run, command, arguments, display, writes_reports="reports_dir" in keys)
        if launched_ranks() > 1:  # the other ranks only make trials, and get the same rows
            from globopt.backends.mpi.world import world

            return world().run(run)
        return run()
    except InputError as error:
        # The message says all, but for where the user's own code has raised.
        is_hydras = type(error.__cause__).__module__.startswith(("hydra", "omegaconf"))
        message = in_pythons_terms(str(error)) + advice_on_lists(str(error), keys)
        raise type(error)(message) from (None if is_hydras else error.__cause__)


def _run(
    command: Command, arguments: Arguments, display: PythonDisplay, *, writes_reports: bool
) -> pd.DataFrame:
    with as_a_new_process():
        sweep = sweep_of(arguments, display.notify)
        sweep = replace(sweep, configs=list(map(command.with_own_code, sweep.configs)))
        with sweep.job.entered(display.notify), with_targets_imported_anew(sweep.configs):
            arguments = arguments.anchored()
            results_dir, reports_dir = folders_of(sweep.configs)
            results = ResultsFolder(results_dir, display.warn)
            launcher = to_launcher(sweep.configs[0])
            reference = reference_of(sweep.configs, results_dir)
            studies = plan_studies(arguments, sweep, results, launcher, display)
            if writes_reports:
                prepare_folder(reports_dir, "reports_dir")
            solve_studies(arguments, studies, results, launcher, display)
            for study in studies if writes_reports else ():
                folder = reports_dir / name_with(reference, study.name)
                report_on(results, study.experiment, study.manifest, folder, reference)
            rows = _rows_of(studies, results, display)
            if reference:  # for `ranking` and the plots, which take the place of the report
                theirs = Path(str(reference)).expanduser().absolute()
                rows.attrs["reference"] = reference is True or str(theirs)
            return rows


def _rows_of(
    studies: Sequence[Study], results: ResultsFolder, display: PythonDisplay
) -> pd.DataFrame:
    counts: dict[str, int] = {}
    for study in studies:
        for run, count in results.resolved(study.manifest).counts.items():
            counts[run] = max(count, counts.get(run, 0))
    stored = stored_results(results, counts)
    failed, wanted = stored[stored.status == "failed"], sum(counts.values())
    if len(failed):
        first = failed.iloc[0]
        cause = (
            f"{len(failed):,} of {wanted:,} results failed. The first is {first.solver} on problem "
            f"{first.instance} of {first.title}: {first.error}.{offer_of_more(first.error)}"
        )
        if len(failed) == len(stored):
            raise RuntimeError(cause)
        display.warn(f"{cause} They are left out, and the same call tries them again.")
    if missing := wanted - len(stored):
        display.warn(f"{missing:,} of {wanted:,} results are not stored yet: repeat the call.")
    rows = finished(with_modelled_seconds(stored))
    for warning in below_their_minima(rows):
        display.warn(warning)
    return rows


def _as_typed(command: Command, config_dir: object, config_name: str) -> str:
    """For a report, which says how to make it again."""
    if command.own:
        return f"# from Python: globopt.benchmark with {' '.join(command.words)}"
    folder = [] if config_dir is None else ["--config-dir", str(config_dir)]
    name = [] if config_name == "config" else ["--config-name", config_name]
    return shlex.join(["globopt", "-m", *folder, *name, *command.words])
