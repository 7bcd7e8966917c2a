"""A results folder. Every writer has files of its own, so sharing one needs no lock."""

import json
import re
import secrets
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from globopt.files import file_name_from, prepare_folder, write_atomically
from globopt.fingerprint import short_hash
from globopt.store.records import (
    REQUEST_KEY_PREFIX,
    DamagedFileError,
    Manifest,
    NewerFormatError,
    Provenance,
    Result,
    Run,
    Shard,
    decode,
    decode_manifest,
    digest,
    encode,
    peek,
)
from globopt.store.writer import Writer

Notify = Callable[[str], None]

_RUN_FILE = re.compile(r"[^.].*\.(?P<run>[0-9a-f]{12})\.[0-9a-f]{8}\.json(\.gz)?")


class ResultsFolder:
    def __init__(self, path: Path, notify: Notify) -> None:
        """`notify` is told of each file that cannot be used."""
        self.path = path
        self._runs = path / "runs"
        self._notify = notify

    def prepare(self) -> None:
        prepare_folder(self._runs, "results_dir")

    def shards(
        self, runs: Collection[str] | None = None, *, set_aside: bool = False
    ) -> Iterator[Shard]:
        """The readable files of these run ids, or of all. `set_aside` moves the damaged ones."""
        for path, run in self._run_files():
            if runs is not None and run not in runs:
                continue
            try:
                yield decode(path.read_bytes())
            except FileNotFoundError:  # another sweep has just set it aside
                continue
            except (DamagedFileError, NewerFormatError) as error:
                if set_aside and isinstance(error, DamagedFileError):
                    self._set_aside(path)
                else:
                    self._notify(f"{path} {error}, and is left out.")

    def shards_like(
        self, runs: Collection[Run], key: Callable[[Run], str], but_for: Collection[str] = ()
    ) -> Iterator[Shard]:
        """The readable files whose run has the solver, problem and `key` of one of these."""
        stems = tuple({file_name_from("{solver}-{problem}-p".format_map(r.settings)) for r in runs})
        files = [file for file in self._run_files() if file[0].name.startswith(stems)]
        paths = [path for path, run in files if run not in but_for]
        keys = set(map(key, runs)) if paths else set()
        for path in paths:
            # Whatever is wrong with a file is told when it is needed.
            with suppress(FileNotFoundError, ValueError, TypeError):
                if (run := peek(content := path.read_bytes())) and key(run) in keys:
                    yield decode(content)

    def imported_runs(self, titles: Collection[str]) -> set[str]:
        """The ids of those on these classes."""
        found = set()
        for path, name in self._run_files():
            with suppress(FileNotFoundError):
                run = peek(path.read_bytes())
                if run and run.title in titles and run.settings.get("backend") == "imported":
                    found.add(name)
        return found

    def solved(
        self, keys: Collection[str], *, shared_too: bool, with_history: Collection[str] = ()
    ) -> dict[str, set[int]]:
        """The problems that are stored, by run id or request key. Damaged files are set aside.

        For the keys in `with_history`, a result counts only if it has one.
        """
        ids = self.run_ids(keys)
        needing = {ids[key] for key in with_history}
        stored: dict[str, set[int]] = {run: set() for run in ids.values()}
        for shard, result in valid_results(self.shards(stored, set_aside=True)):
            lacks_history = result.history is None and shard.run.id in needing
            if (shared_too or not result.shared_cores) and not lacks_history:
                stored[shard.run.id].add(result.instance)
        return {key: stored[run] for key, run in ids.items()}

    def run_ids(self, keys: Collection[str]) -> dict[str, str]:
        """A run id stays as it is. A request key becomes the id of its fullest run."""
        answers: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        if asked := {key for key in keys if key.startswith(REQUEST_KEY_PREFIX)}:
            quiet = ResultsFolder(self.path, lambda told_later: None)
            shards = [shard for shard in quiet.shards() if shard.run.request_key in asked]
            for shard in shards:  # a run answers even if all its problems failed
                answers[shard.run.request_key][shard.run.id] = set()
            for shard, result in valid_results(shards):
                answers[shard.run.request_key][shard.run.id].add(result.instance)
        return {
            key: max(answers[key], key=lambda run: len(answers[key][run]), default=key)
            for key in keys
        }

    def resolved(self, manifest: Manifest) -> Manifest:
        """With run ids in place of those request keys that have a stored run."""
        ids = self.run_ids(manifest.counts)
        runs = {place: ids[key] for place, key in manifest.runs.items()}
        counts = {ids[key]: count for key, count in manifest.counts.items()}
        return replace(manifest, runs=runs, counts=counts)

    def writer(self, run: Run, provenance: Provenance, build: str | None = None) -> Writer:
        return Writer(self._path_of(run, secrets.token_hex(4)), Shard(run, provenance, build=build))

    def save(self, shard: Shard) -> None:
        """A whole file, named by its content, so that two sweeps that save it leave one."""
        content = encode(shard)
        write_atomically(self._path_of(shard.run, short_hash(content)[:8]), content)

    def remove(self, runs: Collection[str]) -> None:
        for path, run in self._run_files():
            if run in runs:
                path.unlink(missing_ok=True)

    def save_manifest(self, name: str, manifest: Manifest) -> None:
        folder = self.path / ("experiments" if manifest.experiment else "sweeps")
        folder.mkdir(exist_ok=True)
        write_atomically(folder / f"{name}.json", encode(manifest))

    def manifests(self) -> Iterator[tuple[str, Manifest]]:
        folders = [self.path / "experiments", self.path / "sweeps"]
        for path in sorted(path for folder in folders for path in folder.glob("[!.]*.json")):
            try:
                yield path.stem, decode_manifest(path.read_bytes())
            except (DamagedFileError, NewerFormatError) as error:
                self._notify(f"{path} {error}, and is left out: run its command again.")

    def burn_rate(self, machine: str, cpu: str, measure: Callable[[], float]) -> float:
        """Measured once for a machine, so that every run on it burns the same amount."""
        path = self.path / "calibration" / f"{digest([machine, cpu])}.json"
        while True:
            try:
                rate = json.loads(path.read_bytes())["burn_rate"]
                if 1 <= rate < 1e15:
                    return float(rate)
                raise ValueError
            except FileNotFoundError:
                path.parent.mkdir(exist_ok=True)
                content = {"machine": machine, "cpu": cpu, "burn_rate": measure()}
                write_atomically(path, json.dumps(content).encode(), replace=False)
            except (ValueError, TypeError, KeyError):
                self._set_aside(path)

    def _run_files(self) -> Iterator[tuple[Path, str]]:
        """With the id of each one's run."""
        for path in sorted(self._runs.glob("*")):
            if name := _RUN_FILE.fullmatch(path.name):
                yield path, name["run"]

    def _path_of(self, run: Run, writer: str) -> Path:
        words = "{solver}-{problem}-p{p}".format_map(run.settings)
        return self._runs / f"{file_name_from(words)}.{run.id}.{writer}.json"

    def _set_aside(self, path: Path) -> None:
        with suppress(FileNotFoundError):
            aside = path.replace(path.with_suffix(".damaged"))
            self._notify(f"{path} is damaged. It is set aside as {aside.name} and computed again.")


def valid_results(shards: Iterable[Shard]) -> list[tuple[Shard, Result]]:
    """Each result that has not been withdrawn, with its file."""
    shards = list(shards)
    withdrawn = withdrawn_from(shards)
    return [
        (shard, result)
        for shard in shards
        for result in shard.results
        if (shard.run.id, result.instance, result.finished) not in withdrawn
    ]


def withdrawn_from(shards: Iterable[Shard]) -> set[tuple[str, int, str]]:
    """The run, `instance` and `finished` of each result that `--force` has asked to replace."""
    return {(shard.run.id, *key) for shard in shards for key in shard.withdrawn}
