"""A results folder. Every writer has files of its own, so sharing one needs no lock."""

import json
import re
import secrets
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from globopt.files import file_name_from, prepare_folder, write_atomically
from globopt.store.records import (
    REQUEST_KEY_PREFIX,
    DamagedFileError,
    Failure,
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
)

Notify = Callable[[str], None]

_RUN_FILE = re.compile(r"[^.].*\.(?P<run>[0-9a-f]{12})\.[0-9a-f]{8}\.json(\.gz)?")
# A file is saved after every problem, unless that would take over a tenth of the time.
_WORK_PER_SAVE = 10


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
        for path in sorted(self._runs.glob("*")):
            name = _RUN_FILE.fullmatch(path.name)
            if not name or (runs is not None and name["run"] not in runs):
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

    def solved(self, keys: Collection[str], *, shared_too: bool) -> dict[str, set[int]]:
        """The problems that are stored of each run, or order. Damaged files are set aside."""
        ids = self.run_ids(keys)
        stored: dict[str, set[int]] = {run: set() for run in ids.values()}
        for shard in self.shards(stored, set_aside=True):
            kept = (each for each in shard.results if shared_too or not each.shared_cores)
            stored[shard.run.id].update(result.instance for result in kept)
        return {key: stored[run] for key, run in ids.items()}

    def run_ids(self, keys: Collection[str]) -> dict[str, str]:
        """A run id stays as it is. An order becomes that of the fullest run that answers it."""
        orders = {key for key in keys if key.startswith(REQUEST_KEY_PREFIX)}
        answers: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for shard in ResultsFolder(self.path, lambda told_later: None).shards() if orders else ():
            instances = (result.instance for result in shard.results)
            answers[shard.run.request_key][shard.run.id].update(instances)
        return {
            key: max(answers[key], key=lambda run: len(answers[key][run]), default=key)
            for key in keys
        }

    def resolved(self, manifest: Manifest) -> Manifest:
        """With run ids in place of those orders that have been answered."""
        ids = self.run_ids(manifest.counts)
        runs = {place: ids[key] for place, key in manifest.runs.items()}
        counts = {ids[key]: count for key, count in manifest.counts.items()}
        return replace(manifest, runs=runs, counts=counts)

    def writer(self, run: Run, provenance: Provenance) -> "Writer":
        words = "{solver}-{problem}-p{p}".format_map(run.settings)
        name = f"{file_name_from(words)}.{run.id}.{secrets.token_hex(4)}.json"
        return Writer(self._runs / name, Shard(run, provenance))

    def save_manifest(self, name: str, manifest: Manifest) -> None:
        folder = self.path / ("experiments" if manifest.work else "sweeps")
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

    def _set_aside(self, path: Path) -> None:
        with suppress(FileNotFoundError):
            aside = path.replace(path.with_suffix(".damaged"))
            self._notify(f"{path} is damaged. It is set aside as {aside.name} and computed again.")


class Writer:
    """Keeps one file up to date. A context manager, which saves the rest on the way out."""

    def __init__(self, path: Path, shard: Shard) -> None:
        self._path, self._shard = path, shard
        self._is_saved = True
        self._next_save = 0.0

    def add(self, record: Result | Failure) -> None:
        if isinstance(record, Result):
            self._shard.results.append(record)
        else:
            self._shard.failures.append(record)
        self._is_saved = False
        if time.monotonic() >= self._next_save:
            self._save()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._is_saved:
            self._save()

    def _save(self) -> None:
        started = time.monotonic()
        write_atomically(self._path, encode(self._shard))
        self._is_saved = True
        self._next_save = started + _WORK_PER_SAVE * (time.monotonic() - started)
