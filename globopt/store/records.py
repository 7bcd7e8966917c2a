"""What is stored, and its form as JSON."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from globopt.store.later_options import without_later_defaults

FORMAT = 2
REQUEST_KEY_PREFIX = "order-"  # as format 1 spells it
SPEED_PACKAGES = ("Python", "numpy", "numba", "llvmlite", "scipy")
"""Their versions are a part of the build."""
OLD_BUILD = "old-"
"""It begins the build of a file that states none."""

Revisions = dict[str, int | str]
RecordKey = tuple[int, str]
"""A result's `instance` and `finished`, which tell it from the others of its run."""

# Release 0.1.0 refuses an unknown key within `run`, and ignores one beside it.
_BESIDE_THE_RUN = ("revisions", "distinct_problems")


class DamagedFileError(ValueError):
    """The content is not what was written."""


class NewerFormatError(ValueError):
    """Written by a later release."""


@dataclass(frozen=True)
class Run:
    """Everything that determines a run's counts and times, and so its name."""

    settings: dict[str, Any]
    """Resolved, under their dotted config keys."""
    baseline: dict[str, Any]
    """The settings that differ in the run that its speedups are against."""
    title: str
    class_size: int
    code: str
    """A hash of `revisions`. In a run that has none, a hash of the source files."""
    machine: str
    cpu: str
    device: str | None
    width: int
    """The most trials under way at once: p, times the leaves of a tree."""
    workers: int
    timing: str
    wall_timing: str
    burn_rate: float
    revisions: Revisions | None = None
    """Of all that it uses. None if it was stored before there were any."""
    distinct_problems: int | None = None
    """The class's problems without their repeats. None likewise."""

    @cached_property
    def id(self) -> str:
        return digest(_fields_of(self))

    @property
    def baseline_settings(self) -> dict[str, Any]:
        return without_later_defaults(self.settings | self.baseline)

    @property
    def request_key(self) -> str:
        """What was asked of a cluster. It is known before the job's node, and so its id, is."""
        return REQUEST_KEY_PREFIX + digest([self.settings, self.code, self.machine])


@dataclass(frozen=True)
class Provenance:
    commit: str | None
    packages: dict[str, str]
    system: str
    cores: int


@dataclass(frozen=True)
class Result:
    instance: int
    finished: str
    solved: bool
    stop: str
    trials: int
    iterations: int
    nonfinite: int
    wall_seconds: float | None
    """None in an imported result, like the other times."""
    critical_seconds: float | None
    best_value: float | None
    """None if no trial was finite, since JSON has no NaN."""
    best_point: list[float]
    """Empty if it is not known, as in a result that was imported or read from a history."""
    minimum: float | None
    trace: dict[str, Any] | None = None
    """With `keep_trials`: the `points` and `values`, the `bounds`, and a `curve` or `grid`."""
    lower_bound: float | None = None
    strip_trials: list[int] | None = None
    figures: dict[str, float] | None = None
    """What else was measured, by name."""
    own_seconds: float | None = None
    """The wall time less the trials'. None where several searches ran at once."""
    shared_cores: bool = False
    """Whether other jobs may have run on its cores, which spoils its times."""
    dimension: int | None = None
    """None in format 1, where `best_point` tells it."""
    history: str | None = None
    """A packed `History`. None in format 1."""
    read_from: str | None = None
    """The run whose history gave this result, so that it was not solved again."""


@dataclass(frozen=True)
class Failure:
    instance: int
    finished: str
    error: str


@dataclass(frozen=True)
class Shard:
    """What one process did of one run. It is the content of one file."""

    run: Run
    provenance: Provenance
    results: list[Result] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    build: str | None = None
    """A hash of what decides the speed of the code that took its times."""
    copy_of: str | None = None
    """The run without revisions that its results were taken from."""
    withdrawn: list[RecordKey] = field(default_factory=list)
    """Results in the run's other files that `--force` has asked to replace."""
    reinstated: str | None = None
    """When a sweep asked for this run again after another had superseded it."""
    imported_from: str | None = None
    """The format and the name of the data set, if another tool made its results."""

    @property
    def records(self) -> list[Result | Failure]:
        return [*self.results, *self.failures]

    @property
    def last_use(self) -> str:
        return max([self.reinstated or "", *(result.finished for result in self.results)])

    @property
    def timed_by(self) -> str:
        """Its `build`, or for a file that has none, what its libraries say of it."""
        packages = self.provenance.packages
        return self.build or OLD_BUILD + digest([packages.get(name) for name in SPEED_PACKAGES])


@dataclass(frozen=True)
class Manifest:
    """Which runs stand behind a reproduction's cells and figures, or in a submitted sweep."""

    experiment: str
    """Empty for a sweep. Its key in the file is `work`."""
    scale: str
    command: str
    runs: dict[str, str]
    """Run ids, or on a cluster request keys, by their place in the experiment or their label."""
    counts: dict[str, int]
    """How many problems of each run it takes."""
    notes: list[str]


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def digest(content: Any) -> str:
    canonical = json.dumps(content, sort_keys=True, allow_nan=False)
    return hashlib.sha256(canonical.encode()).hexdigest()[:12]


def encode(content: Shard | Manifest) -> bytes:
    fields = _fields_of(content)
    if isinstance(content, Shard):
        fields |= {name: getattr(content.run, name) for name in _BESIDE_THE_RUN}
    else:
        fields = {"work": fields.pop("experiment"), **fields}
    body = json.loads(json.dumps(fields, default=_fields_of, allow_nan=False))
    return json.dumps({"format": FORMAT, "checksum": digest(body), **body}).encode() + b"\n"


def decode(content: bytes) -> Shard:
    with _body_of(content) as body:
        return Shard(
            Run(**body["run"] | {name: body.get(name) for name in _BESIDE_THE_RUN}),
            Provenance(**body["provenance"]),
            [Result(**result) for result in body["results"]],
            [Failure(**failure) for failure in body["failures"]],
            body.get("build"),
            body.get("copy_of"),
            [(instance, finished) for instance, finished in body.get("withdrawn", [])],
            body.get("reinstated"),
            body.get("imported_from"),
        )


def peek(content: bytes) -> Run | None:
    """The run at the head of a file, unchecked and without its revisions. It is quick."""
    try:
        text = _unpacked(content).decode()
        return Run(**json.JSONDecoder().raw_decode(text, text.index("{", text.index('"run"')))[0])
    except (ValueError, TypeError, RecursionError):
        return None


def decode_manifest(content: bytes) -> Manifest:
    with _body_of(content) as body:
        return Manifest(experiment=body.pop("work"), **body)


def _fields_of(record: Any) -> dict[str, Any]:
    names = record.__dataclass_fields__
    if isinstance(record, Run):
        names = [name for name in names if name not in _BESIDE_THE_RUN]
    return {name: getattr(record, name) for name in names}


def _unpacked(content: bytes) -> bytes:
    try:
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError("it cannot be unpacked") from error


@contextmanager
def _body_of(content: bytes) -> Iterator[dict[str, Any]]:
    """The checked content of a file. Whatever is amiss in it, or in building on it, is damage."""
    try:
        body = json.loads(_unpacked(content))
        version = body.pop("format")
        if version <= FORMAT:
            if body.pop("checksum") != digest(body):
                raise ValueError("its checksum does not match")
            yield body
            return
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise DamagedFileError("is damaged") from error
    raise NewerFormatError(f"has format {version}, which needs a newer globopt")
