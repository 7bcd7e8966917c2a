"""Antonova's parallel scheme: cut the box along its first variable, and search each strip alone."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from globopt.errors import UnsuitableError, unknown_name
from globopt.settings import Uses, find_part
from globopt.solver_api.base import BoxSolver, Level, Solver, StripPartition
from globopt.topology import Topology


class Strips(BoxSolver):
    """p is the number of workers. Options that it does not know are the inner solver's."""

    model_config = ConfigDict(extra="allow")
    name = "strips"
    revision = 1

    inner: str = "multistep"
    """The solver within a strip."""

    schedule: Literal["static", "dynamic"] = "static"
    """A strip for each worker, as in her code, or smaller ones dealt out in turn."""

    grain: Annotated[int, Field(ge=2, le=1000)] = 4
    """The strips for each worker, if dynamic."""

    threads: Annotated[int, Field(ge=1, le=1024)] = 1
    """The workers in each process. Above 1, the box is first cut evenly between the processes."""

    cut: Literal["first", "all"] = "first"
    """The variables to cut. Her code cuts all, and so searches only boxes along the diagonal."""

    truncate: bool = False
    """Truncate the bounds of a strip to integers, as her TBB version does."""

    @model_validator(mode="before")
    @classmethod
    def _without_unset_options(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {k: v for k, v in given.items() if v is not None or k in cls.model_fields}

    @model_validator(mode="after")
    def _check_inner(self) -> Self:
        self._within_a_strip()
        return self

    def uses(self) -> Uses:
        return [self._within_a_strip()]

    def levels(self, dimension: int, p: int) -> list[Level | StripPartition]:
        # Only the last partition is dynamic: those above it are between processes.
        grains = [1] * len(self.topology(p).children)
        if grains and self.schedule == "dynamic":
            grains[-1] = self.grain
        cut = {"every_variable": self.cut == "all", "whole_bounds": self.truncate}
        partitions = [StripPartition(grain, **cut) for grain in grains]
        return [*partitions, *self._within_a_strip().levels(dimension, 1)]

    def topology(self, p: int) -> Topology:
        if p % self.threads:
            raise UnsuitableError(f"p must be a multiple of threads, {self.threads}, not {p}.")
        children = (p // self.threads, self.threads) if self.threads > 1 else (p,) * (p > 1)
        return Topology(children, is_flat=p > 1)

    def sequential(self) -> Self:
        return self.model_copy(update={"threads": 1})

    def _within_a_strip(self) -> Solver:
        inner, options = find_part(Solver, self.inner), self.model_extra or {}
        if inner is Strips or inner.needs_formula or not issubclass(inner, BoxSolver):
            raise ValueError("inner must be a solver for boxes, other than strips and interval.")
        for option in options.keys() - inner.option_fields():
            known = [*Strips.model_fields, *inner.option_fields()]
            raise unknown_name(f"option of strips and {self.inner}:", option, known)
        return inner.checked(options | ({"refine": True} if self.refine else {})).sequential()
