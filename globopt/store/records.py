"""What is stored, and its form as JSON."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

FORMAT = 1


class DamagedFileError(ValueError):
    """The content is not what was written."""


class NewerFormatError(ValueError):
    """Written by a later release."""


@dataclass(frozen=True)
class Run:
    """Everything that determines a run's counts and times, and so its name."""

    settings: dict[str, Any]
    """Resolved, under their dotted config keys."""
    title: str
    class_size: int
    code: str
    machine: str
    cpu: str
    workers: int
    trials_sleep: bool
    burn_rate: float

    @cached_property
    def id(self) -> str:
        return digest(asdict(self))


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


@dataclass(frozen=True)
class Failure:
    instance: int
    finished: str
    error: str


@dataclass(frozen=True)
class Sitting:
    """What one process did of one run. It is the content of one file."""

    run: Run
    provenance: Provenance
    results: list[Result] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)


def digest(content: Any) -> str:
    canonical = json.dumps(content, sort_keys=True, allow_nan=False)
    return hashlib.sha256(canonical.encode()).hexdigest()[:12]


def encode(sitting: Sitting) -> bytes:
    body = {
        "run": asdict(sitting.run),
        "provenance": vars(sitting.provenance),
        "results": [vars(result) for result in sitting.results],
        "failures": [vars(failure) for failure in sitting.failures],
    }
    return json.dumps({"format": FORMAT, "checksum": digest(body), **body}).encode() + b"\n"


def decode(content: bytes) -> Sitting:
    try:
        body = json.loads(content)
        version = body.pop("format")
        if version <= FORMAT:
            if body.pop("checksum") != digest(body):
                raise ValueError("its checksum does not match")
            return Sitting(
                Run(**body["run"]),
                Provenance(**body["provenance"]),
                [Result(**result) for result in body["results"]],
                [Failure(**failure) for failure in body["failures"]],
            )
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise DamagedFileError("is damaged") from error
    raise NewerFormatError(f"has format {version}, which needs a newer globopt")
