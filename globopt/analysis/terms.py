"""The terms of a run: the settings that two runs must share for their counts to compare."""

import json
from dataclasses import dataclass
from typing import Any, Self

from globopt.analysis.variants import spelt
from globopt.store.later_options import with_later_defaults

# The budget and the seed are fitted, and the rest change no count.
_BESIDE_THE_TERMS = ("solver", "backend", "cost", "budget", "seed", "keep_trials", "history")
_OF_THE_SAME_PROBLEMS = ("problem.instances", "problem.repeats", "problem.version")


@dataclass(frozen=True)
class Terms:
    problem: dict[str, Any]
    target: dict[str, Any]
    others: dict[str, Any]
    """p, any modifiers, and whatever else a run may come to state."""
    clock: dict[str, Any]
    """The backend and the cost, which decide the counts of an asynchronous search."""
    library: str | None
    """The version of the library that the problems come from."""
    revisions: dict[str, Any]
    """Those of the problems and the target, if the run states them."""

    @classmethod
    def of(cls, run: Any) -> Self:
        """`run` is a row of a frame of results."""
        settings = with_later_defaults(json.loads(run.settings))
        parts: dict[str, dict[str, Any]] = {"problem": {}, "target": {}, "others": {}, "clock": {}}
        for key, value in settings.items():
            group = key.partition(".")[0]
            if group in ("backend", "cost"):
                parts["clock"][key] = value
            elif value is not None and not (
                group in _BESIDE_THE_TERMS or key in _OF_THE_SAME_PROBLEMS
            ):
                parts[group if group in ("problem", "target") else "others"][key] = value
        if settings["target"] == "value":
            parts["target"].pop("target.on", None)  # it comes to the same
        stated = json.loads(run.revisions) if isinstance(run.revisions, str) else {}
        revisions = {k: v for k, v in stated.items() if k.startswith(("problem", "target"))}
        return cls(**parts, library=settings.get("problem.version"), revisions=revisions)

    @property
    def accuracy(self) -> tuple[float, float] | None:
        """The absolute and the relative part of a value target."""
        if self.target["target"] != "value":
            return None
        return self.target.get("target.absolute", 0.0), self.target.get("target.relative", 0.0)

    def admit(self, other: "Terms") -> bool:
        """Whether they are the same, or differ only in the accuracy of a value target."""
        return (
            (self.problem, self.others) == (other.problem, other.others)
            and (self.target == other.target or None not in (self.accuracy, other.accuracy))
            and not self.revised_since(other)
        )

    def revised_since(self, other: "Terms") -> list[str]:
        return [k for k, v in self.revisions.items() if other.revisions.get(k, v) != v]


def as_typed(settings: dict[str, Any]) -> str:
    return " ".join(f"{key}={spelt(value)}" for key, value in settings.items())
