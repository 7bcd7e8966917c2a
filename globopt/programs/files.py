"""MPS and LP files, read by HiGHS once their encoding has been put right."""

import gzip
import os
import re
import tempfile
import warnings
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from globopt.errors import InputError
from globopt.files import decoded
from globopt.programs.file_checks import check_lp, check_mps
from globopt.programs.linear import LinearProgram, check_size

_MOST_BYTES = 1 << 30
_NAME = re.compile(r"(?i)\.(mps|lp)(\.gz)?$")
_MPS_SECTION = re.compile(r"(?im)^ROWS\s*$")
_ENDS = {"mps": re.compile(r"(?im)^\s*ENDATA\s*$"), "lp": re.compile(r"(?im)(^|\s)END\s*(\\.*)?$")}
_LP_START = re.compile(r"(?i)(\s|\\.*)*+(min|max)(imi[sz]e|imum)?\b")
# What HiGHS says when it passes over a part of the file, which would make it another program.
_LOSS = re.compile(r"(?i)^ERROR:|^WARNING:.*(ignor|duplicate|not defined|same name)")


def is_lp_file(name: str) -> bool:
    return bool(_NAME.search(name))


def read_lp(path: str | os.PathLike[str]) -> LinearProgram:
    """The linear program in an MPS or LP file, which may be gzipped.

    In high precision each number is the decimal in the file, if that has at most 15 digits.
    """
    return read_program(Path(path), lambda notice: warnings.warn(notice, stacklevel=4))


def read_program(path: Path, notify: Callable[[str], None]) -> LinearProgram:
    import highspy

    text = decoded(_content(path.expanduser()), path, notify)
    kind = "mps" if _MPS_SECTION.search(text) else "lp"
    if kind == "lp" and not _LP_START.match(text):
        raise InputError(f"{path} has neither an MPS file's ROWS nor an LP file's Minimize.")
    if not _ENDS[kind].search(text):
        last_line = "ENDATA" if kind == "mps" else "End"
        raise InputError(f"{path} has no closing {last_line}: it may have been cut short.")
    (check_mps if kind == "mps" else check_lp)(text, path)
    highs: Any = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        clean, log_file = Path(folder, f"model.{kind}"), Path(folder, "log")
        clean.write_text(re.sub(r"(?m)^\s*\n", "", text) + "\n", "utf-8")
        options = {"log_to_console": False, "log_file": str(log_file), "small_matrix_value": 1e-12}
        for option in options.items():
            highs.setOptionValue(*option)
        status = highs.readModel(str(clean))
        highs.setOptionValue("log_file", "")
        log = log_file.read_text("utf-8", "replace").replace(str(clean), path.name).splitlines()
    faults = [" ".join(line.split()[1:]) for line in log if _LOSS.match(line)]
    if status == highspy.HighsStatus.kError or faults:
        raise InputError(f"{path} is not a valid {kind.upper()} file. {' '.join(faults[:1])}")
    return _program(highs.getModel(), path)


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            content = (gzip.GzipFile(fileobj=file) if is_packed else file).read(_MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}."
        ) from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} holds more than the {_MOST_BYTES:,} bytes that are read.")
    return content


def _program(model: Any, path: Path) -> LinearProgram:
    import highspy
    from scipy.sparse import csc_array

    lp, matrix = model.lp_, model.lp_.a_matrix_
    if not lp.num_col_:
        raise InputError(f"{path} has no variables.")
    for name, kind in zip(lp.col_names_, lp.integrality_, strict=False):
        if kind != highspy.HighsVarType.kContinuous:
            raise InputError(
                f"{path} has integer or semi-continuous variables, such as {name}. "
                "Only continuous ones can be solved: remove the markers for the relaxation."
            )
    if model.hessian_.dim_:
        raise InputError(f"{path} has a quadratic objective. Only a linear one can be read.")
    check_size(lp.num_row_, lp.num_col_)
    rows = csc_array((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, lp.num_col_))
    program = LinearProgram(
        np.array(lp.col_cost_),
        rows.toarray(order="C"),
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        offset=lp.offset_,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        variables=tuple(lp.col_names_),
        is_decimal=True,
    )
    if not np.isfinite([*program.costs, program.offset, rows.sum()]).all():
        raise InputError(f"{path} has a cost or a coefficient that is not finite.")
    return program
