"""The `export` and `import` commands."""

from dataclasses import replace
from pathlib import Path

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import compose_sweep
from globopt.cli.filters import filtered, split_filters
from globopt.cli.reporting import folders_of, stored_results
from globopt.errors import InputError, unknown_name
from globopt.exchange.importing import read_data_sets, store
from globopt.store.folder import ResultsFolder


def export_runs(arguments: Arguments) -> None:
    from globopt.analysis.variants import of_latest_revisions
    from globopt.exchange.exporting import data_sets_of, write
    from globopt.exchange.writers import WRITERS
    from globopt.store.frame import finished

    form, folder = arguments.operands
    if form not in WRITERS:
        raise unknown_name("format", form, WRITERS)
    filters, arguments = split_filters(arguments)
    results = _results_folder(arguments, "solver, problem")
    stored = stored_results(results, None)
    if not (stored.status == "current").any():
        raise InputError(f"No runs are stored in {results.path}: run a sweep, or set results_dir.")
    done = of_latest_revisions(finished(stored[stored.status == "current"]))
    done = filtered(done, filters, arguments)
    data_sets = data_sets_of(done, terminal.notify, only_bbob=form == "coco")
    for name, path in write(data_sets, WRITERS[form], Path(folder).expanduser()).items():
        count = sum(len(own) for each in data_sets[name].values() for own in each.values())
        terminal.say(f"{name}: {_searches(count)} in {path}")


def import_runs(arguments: Arguments) -> None:
    names = [word for word in arguments.overrides if word.startswith("name=")]
    others = [word for word in arguments.overrides if word not in names]
    results = _results_folder(replace(arguments, overrides=others), "name")
    path = Path(arguments.operands[0]).expanduser()
    data_sets = read_data_sets(
        path, terminal.notify, names[-1].partition("=")[2] if names else None
    )
    added = store(data_sets, results, replace=arguments.force)
    for data_set in data_sets:
        logs, new = data_set.logs, added[data_set.solver]
        dimensions = ", ".join(f"{each}-D" for each in sorted({log.dimension for log in logs}))
        state = f"{new:,} added to" if new else "all stored already in"
        terminal.say(
            f"{data_set.solver}: {_searches(len(logs))} in {dimensions}; {state} {results.path}."
        )


def _searches(count: int) -> str:
    return f"{count:,} search{'es' * (count != 1)}"


def _results_folder(arguments: Arguments, own_keys: str) -> ResultsFolder:
    for word in arguments.overrides:
        if not word.startswith("results_dir="):
            raise InputError(
                f"{arguments.command} takes only {own_keys} and results_dir, not {word}."
            )
    configs = compose_sweep(arguments, terminal.notify)
    return ResultsFolder(folders_of(configs)[0], terminal.notify)
