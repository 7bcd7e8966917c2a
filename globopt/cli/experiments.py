"""From `experiment=` to the runs behind each of an experiment's tables and figures."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from globopt.cli import terminal
from globopt.cli.arguments import Arguments
from globopt.cli.compose import FOLDER_KEYS, Config, composer
from globopt.cli.requests import to_request
from globopt.errors import InputError, unknown_name
from globopt.experiments.catalogue import built_in_experiments
from globopt.experiments.config import MODEL, TableConfig, place_of
from globopt.experiments.loading import Experiment, load_experiment
from globopt.files import file_name_from
from globopt.runner.cluster import Cluster
from globopt.runner.plan import objection_to
from globopt.runner.request import Request
from globopt.store.records import digest

# All else is the experiment's to set.
_FOR_EVERY_RUN = ("problem.count", "budget", "seed")
_OF_THE_COMMAND = ("experiment", "scale", "wait", "history", *FOLDER_KEYS)


@dataclass(frozen=True)
class PlannedExperiment:
    name: str
    """Of its manifest and of its report's folder."""
    experiment: Experiment
    scale: str
    requests: dict[str, Request]
    """By their place in the experiment."""
    notes: list[str]


def experiments_of(
    configs: Sequence[Config], arguments: Arguments, cluster: Cluster | None
) -> list[PlannedExperiment]:
    extra = []
    for override in arguments.overrides:
        key = override.partition("=")[0]
        if key in _FOR_EVERY_RUN:
            extra.append(override)
        elif key not in (*_OF_THE_COMMAND, "reference") and not key.lstrip("+~").startswith(
            "hydra"
        ):
            raise InputError(
                f"An experiment sets {key} itself. "
                f"It takes only {', '.join(_OF_THE_COMMAND[1:] + _FOR_EVERY_RUN)} and a launcher."
            )
    chosen = dict.fromkeys((str(config["experiment"]), str(config["scale"])) for config in configs)
    experiments = [
        (load_experiment(name, terminal.notify), scale)
        for given, scale in chosen
        for name in (built_in_experiments() if given == "all" else [given])
    ]
    history = configs[0].get("history", False)
    with composer(arguments) as compose:
        request_of = cache(lambda overrides: to_request({**compose(overrides), "history": history}))
        return [
            _planned(experiment, scale, extra, request_of, cluster)
            for experiment, scale in experiments
        ]


def _planned(
    experiment: Experiment,
    scale: str,
    extra: list[str],
    request_of: Callable[[tuple[str, ...]], Request],
    cluster: Cluster | None,
) -> PlannedExperiment:
    config = experiment.config
    if scale not in config.scales:
        raise unknown_name("scale", scale, config.scales)

    def request(place: str, overrides: list[str]) -> Request:
        try:
            return request_of(tuple(overrides))
        except InputError as error:
            raise InputError(f"In {experiment.name}, {place}: {error}") from error

    def scaled(place: str, overrides: list[str]) -> Request:
        return request(place, [*config.scales[scale], *overrides, *extra])

    requests = {name: request(name, figure.overrides) for name, figure in config.figures.items()}
    for name, table in config.tables.items():
        requests.update(_requests_of(name, table, scaled, cluster))
    name = file_name_from(f"{experiment.name}-{scale}")
    if extra or not experiment.name.isascii():  # so that it replaces no other report
        name += f"-{digest([experiment.name, extra])[:6]}"
    notes = [f"Every table was run with {' '.join(extra)}."] if extra else []
    return PlannedExperiment(name, experiment, scale, requests, notes)


def _requests_of(
    name: str,
    table: TableConfig,
    request: Callable[[str, list[str]], Request],
    cluster: Cluster | None,
) -> Iterator[tuple[str, Request]]:
    """Real workers for each cell that the machine has them for, and the model for the others."""

    def of_cell(row: str, column: str, *, modelled: bool) -> dict[str, Request]:
        runs = table.runs_of_cell(name, row, column, modelled=modelled)
        return {place: request(place, overrides) for place, overrides in runs}

    def fits(run: Request) -> bool:
        return not objection_to(run, cluster) and run.workers(cluster) >= run.topology.width

    for column in table.columns:
        real = {row: of_cell(row, column, modelled=False) for row in table.rows}
        too_wide = [row for row in real if table.model and not all(map(fits, real[row].values()))]
        for row in table.rows:
            modelled = of_cell(row, column, modelled=True) if too_wide else {}
            yield from (modelled if row in too_wide else real[row]).items()
            if row not in too_wide and "time" in table.measure_of(column):  # to check the model
                yield from ((place_of(place, MODEL), run) for place, run in modelled.items())
