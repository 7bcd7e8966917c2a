"""The settings of a run that belong to no solver."""

from typing import Annotated

from pydantic import Field

from globopt.settings import Settings


class Limits(Settings):
    p: Annotated[int, Field(ge=1, le=100_000)] = 1
    """Trials per iteration."""

    budget: Annotated[int, Field(ge=1, le=10**9)] = 10**6
    """Trials allowed per problem."""

    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
