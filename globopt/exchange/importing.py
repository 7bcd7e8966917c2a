"""Other tools' data sets as stored runs."""

import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from globopt.errors import InputError
from globopt.exchange import coco_reader, ioh_reader
from globopt.exchange.bbob import FUNCTIONS, number_of
from globopt.exchange.logs import PRECISION, Log
from globopt.exchange.sources import Source, sources_at
from globopt.store.folder import Notify, ResultsFolder
from globopt.store.history import History
from globopt.store.records import Provenance, Result, Run, Shard, digest, timestamp

_READERS = {"coco": coco_reader, "ioh": ioh_reader}
# What the loggers and their examples write unless they are told a name.
_PLACEHOLDERS = ("", "ALG", "PUT ALGORITHM NAME", "algorithm_name")
_LONGEST_NAME = 80
_MOST_REPEATS = 1000
_MOST_INDEX_BYTES = 200_000_000  # they are all held at once
_IMPORTED = "imported"
_OF_ANY_RUN: dict[str, Any] = {
    **{"machine": _IMPORTED, "cpu": "unknown", "device": None, "width": 1, "workers": 1},
    **{"timing": "measured", "wall_timing": "measured", "burn_rate": 0.0},  # of no times
}


@dataclass
class DataSet:
    format: str
    algorithm: str
    source: Source
    folders: dict[tuple[int, int, int], set[str]] = field(default_factory=lambda: defaultdict(set))
    """Those that hold each function, dimension and instance."""
    files: dict[str, list[Log]] = field(default_factory=dict)
    """By a hash of their content, so that a copy of a file counts once."""

    @property
    def solver(self) -> str:
        return f"{self.format}:{self.algorithm}"

    @property
    def logs(self) -> list[Log]:
        return [log for logs in self.files.values() for log in logs]


def read_data_sets(path: Path, notify: Notify, name: str | None = None) -> list[DataSet]:
    """All that is in a folder or an archive. `name` replaces that of its only algorithm."""
    found = [data_set for source in sources_at(path) for data_set in _data_sets_in(source)]
    # An archive may stand beside its unpacked copy.
    data_sets = list({(each.solver, *sorted(each.files)): each for each in found}.values())
    if not data_sets:
        raise InputError(
            f"{path} holds no searches: it needs COCO's .info files or IOHprofiler*.json files."
        )
    namesakes = Counter(each.solver for each in data_sets)
    for each in data_sets:
        if namesakes[each.solver] > 1:
            each.algorithm = _tidy(f"{each.source.name}/{each.algorithm}")
        if any(len(folders) > 1 for folders in each.folders.values()):
            notify(
                f"Several folders hold {each.algorithm} on the same problem, and are taken as "
                "repeats. If they are different algorithms, import each with a name= of its own."
            )
    if len({each.solver for each in data_sets}) < len(data_sets):
        raise InputError(f"{path} holds archives of one name: import each with a name= of its own.")
    if name is not None:
        if len(data_sets) > 1 or not _tidy(name):
            raise InputError(f"name= takes a name for one algorithm; {path} has {len(data_sets)}.")
        data_sets[0].algorithm = _tidy(name)
    return data_sets


def store(data_sets: list[DataSet], results: ResultsFolder, *, replace: bool) -> Counter[str]:
    """How many results are new, for each solver. After a refusal nothing is stored."""
    shards = [shard for data_set in data_sets for shard in _shards(data_set)]
    ids, places = {shard.run.id for shard in shards}, {_place(shard.run) for shard in shards}
    runs = (shard.run for shard in results.shards() if shard.imported_from)
    stored = {run.id: run for run in runs if _place(run) in places}
    others = [run for name, run in stored.items() if name not in ids]
    if others and not replace:
        solver, title = _place(others[0])
        raise InputError(
            f"{results.path} has other data of {solver} on {title}. "
            "Add name=NAME to keep both, or --force to replace the stored data."
        )
    results.prepare()
    added: Counter[str] = Counter()
    for shard in shards:
        if shard.run.id not in stored:
            results.save(shard)
            added[shard.run.settings["solver"]] += len(shard.results)
    results.remove({run.id for run in others})
    return added


def _data_sets_in(source: Source) -> Iterator[DataSet]:
    indexes, size = [], 0
    for file in source.files(lambda name: any(r.is_index(name) for r in _READERS.values())):
        indexes.append(file)
        if (size := size + len(file.text)) > _MOST_INDEX_BYTES:
            raise InputError(f"{source.path} lists too many searches: import less at once.")
    for form, reader in _READERS.items():
        data_sets: dict[str, DataSet] = {}
        own = [index for index in indexes if reader.is_index(index.name)]
        for index, logs in reader.read(source, own) if own else ():
            folder = posixpath.dirname(index)
            for given in dict.fromkeys(log.algorithm for log in logs):
                name = _tidy(given)
                if name in _PLACEHOLDERS:
                    name = _tidy(folder if folder and source.path.is_dir() else source.name)
                data_set = data_sets.setdefault(name, DataSet(form, name, source))
                its_own = [log for log in logs if log.algorithm == given]
                if data_set.files.setdefault(_content_hash(its_own), its_own) is its_own:
                    for log in its_own:
                        data_set.folders[log.function, log.dimension, log.instance].add(folder)
        yield from data_sets.values()


def _shards(data_set: DataSet) -> Iterator[Shard]:
    """A run for each dimension and seed. The repeats of an instance are its seeds."""
    by_dimension: dict[int, list[Log]] = defaultdict(list)
    for log in data_set.logs:
        by_dimension[log.dimension].append(log)
    for dimension, logs in by_dimension.items():
        budget, instances = max(log.evaluations for log in logs), max(log.instance for log in logs)
        by_seed: dict[int, list[Result]] = defaultdict(list)
        repeats: Counter[int] = Counter()
        for result in sorted((_result(log) for log in logs), key=lambda result: result.instance):
            by_seed[repeats[result.instance]].append(result)
            repeats[result.instance] += 1
        if len(by_seed) > _MOST_REPEATS:
            raise InputError(
                f"{data_set.source.path} repeats a problem over {_MOST_REPEATS:,} times. "
                "Import fewer of its runs."
            )
        settings = {
            **{"solver": data_set.solver, "problem": "bbob", "problem.dimension": dimension},
            **{"problem.instances": instances, "problem.only": None, "problem.version": None},
            **{"backend": _IMPORTED, "cost": "none", "target": "value"},
            **{"target.absolute": PRECISION, "target.relative": 0.0, "p": 1, "budget": budget},
        }
        revisions: dict[str, int | str] = {"imported data": _content_hash(logs)}
        size = FUNCTIONS * instances
        for seed, results in by_seed.items():
            run = Run(
                settings=settings | {"seed": seed},
                baseline={},
                title=f"BBOB {dimension}-D",
                class_size=size,
                code=digest(revisions),
                revisions=revisions,
                distinct_problems=size,
                **_OF_ANY_RUN,
            )
            origin = f"{data_set.format}: {data_set.source.name}"
            provenance = Provenance(None, {}, "unknown", 1)
            yield Shard(run, provenance, results, build=_IMPORTED, imported_from=origin)


def _result(log: Log) -> Result:
    """As if the search had stopped at the last target, which is where COCO stops counting."""
    skips_trials = np.diff(log.trials, prepend=0) > 1
    history = History.of(log.trials, log.errors, follows_gap=log.has_gaps & skips_trials)
    if (hit := history.first_hit(PRECISION)) is not None:
        history = history.until_iteration_of(hit)
    trials = log.evaluations if hit is None else int(log.trials[hit])
    return Result(
        instance=number_of(log.function, log.instance),
        finished=timestamp(),
        solved=hit is not None,
        stop="budget" if hit is None else "target",
        trials=trials,
        iterations=trials,
        nonfinite=0,
        wall_seconds=None,
        critical_seconds=None,
        best_value=float(history.rows["value"][-1]) if len(history.rows) else None,
        best_point=[],
        minimum=0.0,
        dimension=log.dimension,
        history=history.thinned(0.0, log.dimension).packed(),
    )


def _place(run: Run) -> tuple[str, str]:
    return run.settings["solver"], run.title


def _content_hash(logs: list[Log]) -> str:
    """It depends on no order, since a folder and its archive list their files differently."""
    contents = (
        [log.function, log.dimension, log.instance, log.evaluations, rows.hex()]
        for log in logs
        for rows in [log.trials.astype("<i8").tobytes() + log.errors.astype("<f8").tobytes()]
    )
    return digest(sorted(contents))


def _tidy(name: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in name[:_LONGEST_NAME]).split())
