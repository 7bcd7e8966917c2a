"""Which histories are set side by side.

A group is a problem class under one set of settings, as in a comparison. But here p belongs to the
variant, so that the curves of p = 1 and p = 4 share a panel, and one variant makes a group too.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from globopt.analysis.comparison import WITH_OTHERS, labelled_runs, on_common_problems
from globopt.analysis.histories import Axis, Histories
from globopt.analysis.pooling import with_units
from globopt.time_model import clock_of, has_spoilt_time, is_left_out, is_program, with_model

_LABELS = ["run", "group", "variant"]
_OF_A_SEARCH = [
    *("solver", "seed", "instance", "problem_number", "unit", "finished", "budget"),
    *("history", "minimum", "dimension", "stop", "trials", "iterations", "width", "settings"),
]
_OF_ITS_TIME = ["seconds", "critical_seconds", "timing", "machine", "build"]


@dataclass(frozen=True, eq=False)
class Group:
    title: str
    variants: dict[str, Histories]
    """All on the same problems, with the same seeds."""
    budget: int
    has_minima: bool
    """If not, it is one problem, and its values stand in for errors."""
    covered: int
    """How many of `TARGETS`, from the coarsest, every search is known to have reached or missed."""

    def budget_of(self, variant: str) -> int:
        """A run from elsewhere may have had less than the group's."""
        return min(self.budget, int(self.variants[variant].searches.budget.max()))

    def span_of(self, variant: str, axis: Axis) -> tuple[float, float]:
        """From the first trial to the budget. In time, that is to the end of the longest search."""
        histories, budget = self.variants[variant], self.budget_of(variant)
        longest = float(histories.ends(axis).max())
        if axis == "seconds":
            return float(histories.costs(axis).min(initial=longest)), longest
        at_once = 1 if axis == "trials" else histories.searches.width.min()
        return 1.0, float(min(budget, max(longest, math.ceil(budget / at_once))))

    def timing_of(self, variant: str, axis: Axis) -> str:
        return str(
            self.variants[variant].searches.timing.iloc[0] if axis == "seconds" else "counted"
        )

    @cached_property
    def by_clock(self) -> list[Self]:
        """The variants that have times, in a group for each clock."""
        clocks: dict[str, dict[str, Histories]] = {}
        for variant, histories in self.variants.items():
            own = histories.searches[["clock", "timing"]].drop_duplicates()
            is_timed = len(own) == 1 and histories.searches.seconds.notna().all()
            if is_timed and np.isfinite(histories.costs("seconds")).all():
                clocks.setdefault(own.clock.iloc[0], {})[variant] = histories
        groups = []
        for variants in clocks.values():
            first = next(iter(variants.values())).searches.iloc[0]
            place = f", on {first.machine}, build {first.build}" * (len(clocks) > 1)
            groups.append(replace(self, title=self.title + place, variants=variants))
        return groups


def history_groups(
    done: pd.DataFrame, labels: pd.DataFrame | None = None, compared: pd.DataFrame | None = None
) -> list[Group]:
    """The groups of these results. `labels` give each `run` a `group` and a `variant` outright.

    `compared` are a comparison's results. Its groups that have guests come first, as it cut them.
    Results without a history are left out. So is a class of several problems with no known minima.
    """
    searches = _searches(done, labels)
    if compared is not None and len(hosted := _with_guests(compared, searches)):
        also_alone = compared.run[~compared.group.isin(compared.group[compared.is_guest])]
        is_wanted = ~searches.run.isin(hosted.run) | searches.run.isin(also_alone)
        has_more_to_show = searches.group[is_wanted].unique()
        searches = searches[searches.group.isin(has_more_to_show)]
        hosted["group"] += np.where(hosted.group.isin(searches.group), WITH_OTHERS, "")
        return [*_groups(hosted), *_groups(searches)]
    return list(_groups(searches))


def along(groups: Sequence[Group], axis: Axis) -> list[Group]:
    """The groups to draw against this axis: times are set only against those of their own clock."""
    if axis not in ("trials", "iterations", "seconds"):
        raise ValueError(f"The axis is 'trials', 'iterations' or 'seconds', and not {axis!r}.")
    return [part for group in groups for part in (group.by_clock if axis == "seconds" else [group])]


def has_history(done: pd.DataFrame) -> pd.Series:
    """Whether each result has one that these views can use. A program's values need not fall."""
    return done.history.notna() & ~is_program(done) if len(done) else pd.Series(dtype=bool)


def _searches(done: pd.DataFrame, labels: pd.DataFrame | None) -> pd.DataFrame:
    if not (is_usable := has_history(done)).any():
        return pd.DataFrame(columns=[*_LABELS, *_OF_A_SEARCH, *_OF_ITS_TIME, "clock"])
    done = with_units(with_model(done))
    has_no_time = has_spoilt_time(done) | is_left_out(done) | done.imported_from.notna()
    searches = done[["run", *_OF_A_SEARCH, *_OF_ITS_TIME]].assign(
        seconds=done.seconds.mask(has_no_time), clock=clock_of(done), may_be_cut=False
    )
    if labels is None:
        labels = labelled_runs(done[is_usable], ignoring=["p"]).reset_index()
        has_several_p = labels.groupby("group").p.transform("nunique") > 1
        labels["variant"] += (" p=" + labels.p.astype(str)).where(has_several_p, "")
    return labels[_LABELS].merge(searches[is_usable], on="run")


def _with_guests(compared: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The groups in which a guest has histories, and so has a host if there is any."""
    if compared.empty:
        return compared
    usable = compared[compared.history.notna()]
    lacking = set(compared.group[~compared.is_guest]) - set(usable.group[~usable.is_guest])
    usable = usable[usable.group.isin(set(usable.group[usable.is_guest]) - lacking)]
    # Only a host has times, and only for a search that the common budget has left whole.
    keys = ["run", "instance", "trials"]
    hosted = usable[[*_LABELS, *_OF_A_SEARCH]].astype({"run": object})
    times = own[[*keys, *_OF_ITS_TIME, "clock"]].astype(dict(hosted.dtypes[keys]))
    hosted = hosted.merge(times, how="left", on=keys)
    seconds = hosted.seconds.astype(float).mask(usable.is_guest.to_numpy())
    return hosted.astype({"critical_seconds": float}).assign(seconds=seconds, may_be_cut=True)


def _groups(searches: pd.DataFrame) -> Iterator[Group]:
    if searches.empty:
        return
    searches = on_common_problems(searches)
    for title, own in searches.groupby("group", sort=False):
        has_minima = bool(own.minimum.notna().any())
        if not has_minima and own.problem_number.nunique() > 1:
            continue
        usable = own.dropna(subset="minimum") if has_minima else own
        variants = {
            name: Histories.of(each) for name, each in usable.groupby("variant", sort=False)
        }
        covered = min(each.covered.min() for each in variants.values()) if has_minima else 0
        yield Group(title, variants, int(own.budget.max()), has_minima, int(covered))
