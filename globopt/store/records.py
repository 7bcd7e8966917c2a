"""What is stored, and its form as JSON."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

FORMAT = 1
REQUEST_KEY_PREFIX = "order-"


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
    machine: str
    cpu: str
    device: str | None
    width: int
    """The most trials under way at once: p, times the leaves of a tree."""
    workers: int
    timing: str
    wall_timing: str
    burn_rate: float

    @cached_property
    def id(self) -> str:
        return digest(_fields_of(self))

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
    wall_seconds: float
    critical_seconds: float
    best_value: float | None
    """None if no trial was finite, since JSON has no NaN."""
    best_point: list[float]
    minimum: float | None
    trace: dict[str, Any] | None = None
    """With `keep_trials`: the `points`, the `bounds`, and a `curve` or `grid` of values."""
    lower_bound: float | None = None
    strip_trials: list[int] | None = None
    figures: dict[str, float] | None = None
    """What else was measured, by name."""
    own_seconds: float | None = None
    """The wall time less the trials'. None where several searches ran at once."""
    shared_cores: bool = False
    """Whether other jobs may have run on its cores, which spoils its times."""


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


@dataclass(frozen=True)
class Manifest:
    """Which runs stand behind a reproduction's cells and figures, or in a submitted sweep."""

    work: str
    """Empty for a sweep."""
    scale: str
    command: str
    runs: dict[str, str]
    """Run ids, or orders to a cluster, by their place in the work or their label."""
    counts: dict[str, int]
    """How many problems of each run it takes."""
    notes: list[str]


def digest(content: Any) -> str:
    canonical = json.dumps(content, sort_keys=True, allow_nan=False)
    return hashlib.sha256(canonical.encode()).hexdigest()[:12]


def encode(content: Shard | Manifest) -> bytes:
    body = json.loads(json.dumps(content, default=_fields_of, allow_nan=False))
    return json.dumps({"format": FORMAT, "checksum": digest(body), **body}).encode() + b"\n"


def decode(content: bytes) -> Shard:
    with _body_of(content) as body:
        return Shard(
            Run(**body["run"]),
            Provenance(**body["provenance"]),
            [Result(**result) for result in body["results"]],
            [Failure(**failure) for failure in body["failures"]],
        )


def decode_manifest(content: bytes) -> Manifest:
    with _body_of(content) as body:
        return Manifest(**body)


def _fields_of(record: Any) -> dict[str, Any]:
    return {name: getattr(record, name) for name in record.__dataclass_fields__}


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
