"""A verdict on each claim of a work, computed from our figures."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from globopt.analysis.reproduction import Comparison
from globopt.analysis.speedup import SHARED
from globopt.errors import InputError
from globopt.works.work import Claim


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    NEEDS_HARDWARE = "needs hardware"
    NOT_RUN = "runs missing"


class Finding(NamedTuple):
    statement: str
    verdict: Verdict
    evidence: str


def judge(claim: Claim, evidence: Mapping[str, Any]) -> Finding:
    """`evidence` holds a `Comparison` for each table, and a trace for each figure that was run."""
    given = {name: evidence.get(name) for name in claim.needs}
    tables = [each for each in given.values() if isinstance(each, Comparison)]
    if any((table.cells.timing == SHARED).any() for table in tables):
        return Finding(claim.statement, Verdict.NEEDS_HARDWARE, "Its runs shared their cores.")
    if None in given.values() or any(table.cells.ours.isna().any() for table in tables):
        return Finding(claim.statement, Verdict.NOT_RUN, "Some of its runs are not stored.")
    try:
        holds, figures = claim.check(**given)
        holds, figures = bool(holds), str(figures)
    except Exception as error:
        raise InputError(
            f"The claim {claim.check.__name__} must return (True or False, text), "
            f"and raised {type(error).__name__}: {error}"
        ) from error
    if lacked := list(dict.fromkeys(filter(None, map(_hardware_lacked, tables)))):
        outcome = "holds" if holds else "does not hold"
        lack = f"This run lacked {' and '.join(lacked)}."
        text = f"{lack} With what it had, the claim {outcome}. {figures}"
        return Finding(claim.statement, Verdict.NEEDS_HARDWARE, text)
    return Finding(
        claim.statement, Verdict.REPRODUCED if holds else Verdict.NOT_REPRODUCED, figures
    )


def _hardware_lacked(table: Comparison) -> str | None:
    """Counts are the same on any hardware. A time settles a claim only if it was measured."""
    if not table.outline.is_timed:
        return None
    hardware = table.outline.hardware
    if hardware and not all(hardware.lower() in str(name).lower() for name in table.cells.device):
        return f"the {hardware}"
    cells = table.cells[table.cells.row.isin(table.outline.judged_on or table.cells.row)]
    return None if cells.timing.isin(["measured", "counted"]).all() else "a core for each worker"
