"""The time of a run that had too few workers, from its counts and the runs that were measured.

    time = rounds · trial + iterations · handover + trials · bookkeeping

It is the virtual clock's formula, with measured times for its three settings. A round is the trials
that are made at once. `docs/reports.md` gives the reasons for each estimate.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from globopt.topology import HANDOVER_SECONDS

TOLERANCE = 0.15
"""A model whose check is off by more than this gives no figures."""
VIRTUAL_CLOCK = "virtual"

# Noise only ever adds time, so each estimate is read off a run's quickest problem. The check takes
# this share of the problems, since one that fits the model would prove little.
_UNDISTURBED = 0.1
# Even the quickest differ by up to this much between two runs.
_DRIFT = 0.1
# Noise may stretch a time by this factor. What goes beyond it is taken as real.
_STRETCH = 1.5


@dataclass(frozen=True)
class ModelCheck:
    """The model's speedup for a run that was measured too."""

    width: int
    predicted: float
    measured: float
    undisturbed: float
    """What was measured, had all problems gone at the pace of the quickest."""

    @property
    def error(self) -> float:
        return self.predicted / self.undisturbed - 1

    @property
    def fails(self) -> bool:
        return abs(self.error) > TOLERANCE


def check_of(width: int, wall: Sequence[np.ndarray], modelled: Sequence[np.ndarray]) -> ModelCheck:
    """`wall` and `modelled` hold a baseline's seconds and then a run's, on the same problems."""
    predicted, measured = (float(baseline.sum() / run.sum()) for baseline, run in (modelled, wall))
    paces = [np.quantile(a / b, _UNDISTURBED) for a, b in zip(wall, modelled, strict=True)]
    return ModelCheck(width, predicted, measured, float(predicted * paces[0] / paces[1]))


def least_real(timings: Iterable[str]) -> str:
    """A figure is only as real as the least real of the times behind it."""
    return max(timings, key=["measured", "emulated", "modelled"].index)


def has_spoilt_time(frame: pd.DataFrame) -> pd.Series:
    """Whether each result shared its cores. A virtual clock does not mind."""
    return frame.shared_cores & (frame.backend != "virtual")


def clock_of(frame: pd.DataFrame) -> pd.Series:
    """What took each result's time: a machine and a build, or the virtual clock.

    Times are divided only within one.
    """
    real = frame.machine + " " + frame.cpu + " " + frame.build
    return real.mask(frame.backend == "virtual", VIRTUAL_CLOCK)


def is_program(frame: pd.DataFrame) -> pd.Series:
    """Whether each result is of a program, whose workers share each step."""
    figures = frame.get("figures", frame.target)
    return figures.map(lambda each: isinstance(each, dict) and "steps" in each).astype(bool)


def with_model(frame: pd.DataFrame) -> pd.DataFrame:
    """Add `model_seconds` and `check`, and put the model's time in `seconds` where it is modelled.

    A modelled speedup divides `model_seconds` by `model_seconds`, so that no noise enters it.
    `check` is the same for all the runs with one baseline and build: a `ModelCheck`, or None.
    """
    if "model_seconds" in frame:
        return frame
    seconds = frame.seconds.to_numpy(dtype=float, copy=True)
    checks = np.full(len(frame), None)
    usable = np.flatnonzero(~has_spoilt_time(frame) & (frame.backend != "virtual"))
    columns = {name: frame[name].to_numpy() for name in _Run.COLUMNS}
    columns["is_program"] = is_program(frame).to_numpy()
    columns["is_cut"] = frame.strip_trials.notna().to_numpy()
    families: dict[tuple[str, str], list[_Run]] = {}
    groups = frame.iloc[usable].groupby(["baseline", "build", "run"]).indices
    for (baseline, build, _), places in groups.items():
        families.setdefault((baseline, build), []).append(_Run(usable[places], columns))
    for runs in families.values():
        if len(runs) == 1 and runs[0].is_real:
            continue
        family = _Family(sorted(runs, key=lambda run: run.width))
        for run in runs:
            seconds[run.places] = family.seconds_of(run)
            checks[run.places] = family.check
    modelled = frame.seconds.mask(frame.timing == "modelled", seconds)
    return frame.assign(seconds=modelled, model_seconds=seconds, check=checks)


def is_left_out(frame: pd.DataFrame) -> pd.Series:
    """Whether each result's time is from a model that failed its check."""
    fails = frame.check.map(lambda check: bool(check and check.fails)).astype(bool)
    return fails & (frame.timing == "modelled")


class _Run:
    COLUMNS = (
        *("instance", "trials", "iterations", "wall_seconds", "critical_seconds", "own_seconds"),
        *("p", "width", "workers", "timing"),
    )

    def __init__(self, places: np.ndarray, columns: dict[str, np.ndarray]) -> None:
        self.places, first = places, {name: values[places[0]] for name, values in columns.items()}
        self.instances = columns["instance"][places]
        self.trials: np.ndarray = columns["trials"][places].astype(float)
        self.iterations: np.ndarray = columns["iterations"][places].astype(float)
        self.wall: np.ndarray = columns["wall_seconds"][places].astype(float)
        self._critical = columns["critical_seconds"][places].astype(float)
        own = columns["own_seconds"][places].astype(float)
        self.width, self.is_real = int(first["width"]), first["timing"] != "modelled"
        self.rounds = self.trials / self.width if first["is_program"] else self.iterations
        self.own = float((own / self.trials).min()) if np.isfinite(own).all() else math.inf
        """The time outside the objective for each trial, where it is known."""
        self.is_one_search = (
            self.own < math.inf and self.width == first["p"] and not first["is_cut"]
        )
        self._rounds_made = math.ceil(first["p"] / first["workers"]) / first["p"] * self.trials

    def unshared(self) -> float:
        """For each trial, by Amdahl's law from the wall time and the critical path."""
        saved_rounds = self._rounds_made - self.rounds
        a_round = (self.wall - self._critical) / np.where(saved_rounds > 0, saved_rounds, np.inf)
        unshared = (self._critical - a_round * self.rounds) / self.trials
        return max(0.0, float(np.median(unshared)))

    def time_of_a_trial(self, bookkeeping: float) -> float:
        """From this run alone, for want of a baseline."""
        rounds = np.maximum(self._rounds_made, self.rounds)
        return max(0.0, float(((self.wall - bookkeeping * self.trials) / rounds).min()))

    def pace(self) -> pd.Series:
        """Each problem's time for a trial, over that of the quickest."""
        per_trial = self.wall / self.trials
        return pd.Series(per_trial / per_trial.min(), self.instances)


class _Family:
    """Runs that differ in their parallelism alone, from the narrowest."""

    def __init__(self, runs: list[_Run]) -> None:
        self._baseline = runs[0] if runs[0].width == 1 else None
        self._shared = next((run for run in runs if not run.is_real), None)
        self._measured = [run for run in runs if run.is_real and run.width > 1]
        self._least_own = min(run.own for run in runs)
        paces = pd.concat([run.pace() for run in runs]).groupby(level=0).min()
        self._dearness = paces.where(paces > _STRETCH, 1.0)
        self._handover = self._further_handover(self._measured)
        self.check = self._checked() if self._measured else None

    def seconds_of(self, run: _Run) -> np.ndarray:
        """At the pace of the baseline as a whole, so that they compare with its measured time."""
        seconds = self._predicted(run, self._handover)
        if baseline := self._baseline:
            seconds = seconds * baseline.wall.sum() / self._predicted(baseline, 0.0).sum()
        return seconds

    def _predicted(self, run: _Run, further_handover: float) -> np.ndarray:
        baseline, dearness = self._baseline, self._dearness[run.instances].to_numpy()
        if baseline is None and run.is_real:
            return run.wall
        bookkeeping, handover = self._overheads(run)
        if baseline is None:
            trial = run.time_of_a_trial(bookkeeping)
        else:
            whole = float((baseline.wall / baseline.trials).min())
            trial = max(0.0, whole - min(bookkeeping, baseline.own))
        handover = (handover + further_handover) * (run.width > 1)
        # What makes a problem dearer lies in its trials.
        trials = trial + (dearness - 1) * (trial + bookkeeping)
        return np.asarray(
            run.rounds * trials + run.iterations * handover + run.trials * bookkeeping
        )

    def _overheads(self, run: _Run) -> tuple[float, float]:
        """The bookkeeping and the handover. A measured run's come from the other runs."""
        if not run.is_real:
            if run.is_one_search:
                return max(self._least_own, run.own / _STRETCH), HANDOVER_SECONDS
            return run.unshared(), 0.0
        if run.width == 1:
            return 0.0, 0.0
        if run.is_one_search and self._baseline:
            return self._baseline.own, HANDOVER_SECONDS
        return self._overheads(self._shared) if self._shared else (0.0, 0.0)

    def _further_handover(self, measured: list[_Run]) -> float:
        """What these runs took for each iteration beyond the model, and beyond any drift."""
        excesses = [
            ((run.wall - (1 + _DRIFT) * self._predicted(run, 0.0)) / run.iterations).min()
            for run in measured
        ]
        return max(0.0, float(np.median(excesses))) if excesses else 0.0

    def _checked(self) -> ModelCheck | None:
        widest, baseline = self._measured[-1], self._baseline
        if baseline is None:
            return None
        _, *places = np.intersect1d(baseline.instances, widest.instances, return_indices=True)
        if not len(places[0]):
            return None
        handover = self._further_handover([r for r in self._measured if r.width < widest.width])
        pair = list(zip((baseline, widest), places, strict=True))
        wall = [run.wall[common] for run, common in pair]
        modelled = [self._predicted(run, handover)[common] for run, common in pair]
        return check_of(widest.width, wall, modelled)
