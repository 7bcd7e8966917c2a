"""Notices about a sweep that is valid, but probably not what was meant."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from globopt.errors import comma_advice
from globopt.problems.box import Box
from globopt.runner.request import Request
from globopt.solver_api.program_solver import ProgramSolver

# Few would sweep a part's option from 0 to one other whole number, or write 5 as 05.
_DECIMAL_COMMA = re.compile(r"\+*\w+\.[\w.]+=(-?0,\d+(?:[eE]-?\d+)?|-?\d+,0\d+)")


def cautions(overrides: Iterable[str], requests: Iterable[Request]) -> Iterator[str]:
    for override in overrides:
        if suspect := _DECIMAL_COMMA.fullmatch(override):
            yield f"{override} sweeps over two values.{comma_advice(suspect[1])}"
    on_boxes = (each.problem for each in requests if not isinstance(each.solver, ProgramSolver))
    for title, problems in {problems.title: problems for problems in on_boxes}.items():
        with suppress(Exception):  # it will raise again in its run, and be recorded as a failure
            if caution := Box.checked(problems.instance(1).bounds).caution():
                yield f"{title}: {caution}"
