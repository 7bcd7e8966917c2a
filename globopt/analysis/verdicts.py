"""A verdict on each claim of an experiment, computed from our figures."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

import pandas as pd

from globopt.analysis.reproduction import ReproducedTable
from globopt.analysis.speedup import OTHER_CLOCK, SHARED
from globopt.errors import InputError
from globopt.experiments.evidence import Answer
from globopt.experiments.loading import Claim


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"
    NEEDS_HARDWARE = "needs hardware"
    NOT_RUN = "runs missing"


class JudgedClaim(NamedTuple):
    statement: str
    verdict: Verdict
    evidence: str
    is_ours: bool = False
    convention: str = ""
    """What the verdict needs and the work does not print."""

    @property
    def qualified_verdict(self) -> str:
        is_judged = self.verdict in (Verdict.REPRODUCED, Verdict.NOT_REPRODUCED)
        return self.verdict + ", under an unprinted convention" * bool(
            self.convention and is_judged
        )


_VERDICTS = {
    Answer.YES: Verdict.REPRODUCED,
    Answer.NO: Verdict.NOT_REPRODUCED,
    Answer.UNSURE: Verdict.INCONCLUSIVE,
}
_OUTCOMES = {Answer.YES: "holds", Answer.NO: "does not hold", Answer.UNSURE: "is left open"}


def judge(claim: Claim, evidence: Mapping[str, Any]) -> JudgedClaim:
    """`evidence` holds each `ReproducedTable`, and a trace for each figure that was run."""
    verdict, text = _verdict(claim, {name: evidence.get(name) for name in claim.needs})
    return JudgedClaim(claim.statement, verdict, text, claim.is_ours, claim.convention)


def _verdict(claim: Claim, given: Mapping[str, Any]) -> tuple[Verdict, str]:
    tables = [each for each in given.values() if isinstance(each, ReproducedTable)]
    if any((table.cells.timing == SHARED).any() for table in tables):
        return Verdict.NEEDS_HARDWARE, "Its runs shared their cores."
    if any((table.cells.timing == OTHER_CLOCK).any() for table in tables):
        return Verdict.NOT_RUN, "Several builds or machines timed its runs: add --force."
    gaps = (table.cells.ours.isna() & ~table.cells.is_left_out for table in tables)
    if None in given.values() or any(gap.any() for gap in gaps):
        return Verdict.NOT_RUN, "Some of its runs are not stored."
    if any(_judged_cells(table).is_left_out.any() for table in tables):
        lack = "This run lacked a core for each worker"
        return Verdict.NEEDS_HARDWARE, f"{lack}, and the model of time failed its check."
    try:
        holds, figures = claim.check(**given)
        answer, figures = Answer.of(holds), str(figures)
    except Exception as error:
        raise InputError(
            f"The claim {claim.check.__name__} must return (True or False, text), "
            f"and raised {type(error).__name__}: {error}"
        ) from error
    outcome = f"the claim {_OUTCOMES[answer]}. {figures}"
    if lacked := list(dict.fromkeys(filter(None, map(_hardware_lacked, tables)))):
        lack = f"This run lacked {' and '.join(lacked)}."
        stand_ins = f" and on {claim.stand_ins}" * bool(claim.stand_ins)
        return Verdict.NEEDS_HARDWARE, f"{lack} With what it had{stand_ins}, {outcome}"
    if any(map(_has_a_cell_with_none_solved, tables)):
        return Verdict.INCONCLUSIVE, f"Some of its runs solved no problem. {figures}"
    if claim.stand_ins:
        return Verdict.INCONCLUSIVE, f"It rests on {claim.stand_ins}. There {outcome}"
    return _VERDICTS[answer], figures


def _has_a_cell_with_none_solved(table: ReproducedTable) -> bool:
    """Where only solved problems were to count, its figure is then no more than a bound."""
    return table.config.solved_only and bool((table.cells.unsolved == table.cells.problems).any())


def _judged_cells(table: ReproducedTable) -> pd.DataFrame:
    return table.cells[table.cells.row.isin(table.config.judged_on or table.cells.row)]


def _hardware_lacked(table: ReproducedTable) -> str | None:
    """Counts are the same on any hardware. A time settles a claim only if it was measured."""
    if not table.config.is_timed:
        return None
    hardware = table.config.hardware
    if hardware and not all(hardware.lower() in str(name).lower() for name in table.cells.device):
        return f"the {hardware}"
    is_real = _judged_cells(table).timing.isin(["measured", "counted"]).all()
    return None if is_real else "a core for each worker"
