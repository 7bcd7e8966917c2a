"""A linear program from a file: its compression, its encoding and its format."""

import gzip
import os
import re
import warnings
import zlib
from collections.abc import Callable
from pathlib import Path

from globopt.errors import InputError
from globopt.files import decoded, plain_spaces
from globopt.programs.formats.builder import ProgramBuilder
from globopt.programs.formats.errors import MalformedError, NotLinearError
from globopt.programs.formats.lp import read_lp_format
from globopt.programs.formats.lp_sections import COMMENT, SENSE
from globopt.programs.formats.mps import read_mps
from globopt.programs.linear import LinearProgram

_MOST_BYTES = 1 << 30
_NAME = re.compile(r"(?i)\.(mps|lp)(\.gz)?$")
_MPS_SECTION = re.compile(r"(?im)^[ \t]*+ROWS[ \t]*+$")
_ENDS = {
    "MPS": re.compile(r"(?im)^[ \t]*+ENDATA[ \t]*+$"),
    "LP": re.compile(r"(?im)(?<!\S)END[ \t;]*+(\\.*)?$"),
}
_LP_START = re.compile(rf"(?i)(?>(?:\s+|{COMMENT})*){SENSE}\b")
_MOST_NOTICES = 3


def is_lp_file(name: str) -> bool:
    return bool(_NAME.search(name))


def read_lp(path: str | os.PathLike[str]) -> LinearProgram:
    """The linear program in an MPS or LP file, which may be gzipped.

    In high precision each number is the decimal in the file, if that has at most 15 digits.
    """
    return read_program(Path(path), lambda notice: warnings.warn(notice, stacklevel=4))


def read_program(path: Path, notify: Callable[[str], None]) -> LinearProgram:
    text = decoded(_content(path.expanduser()), path, notify)
    builder = parsed(text, path, _format_of(plain_spaces(text), path))
    if not builder.variables:
        raise InputError(f"{path} has no variables.")
    program = builder.program()
    for notice in list(dict.fromkeys(builder.notices))[:_MOST_NOTICES]:
        notify(f"{path}: {notice}")
    return program


def parsed(text: str, path: Path, kind: str) -> ProgramBuilder:
    try:
        return read_mps(plain_spaces(text)) if kind == "MPS" else read_lp_format(text)
    except MalformedError as error:
        message = f"{path} is not a valid {kind} file, at line {error.line}: {error}"
    except NotLinearError as error:
        message = f"{path}, line {error.line}, has {error}"
    raise InputError(message)


def _format_of(text: str, path: Path) -> str:
    is_lp = _LP_START.match(text)
    if not is_lp and not _MPS_SECTION.search(text):
        raise InputError(f"{path} has neither an MPS file's ROWS nor an LP file's Minimize.")
    for kind in ("LP", "MPS") if is_lp else ("MPS",):
        if _ENDS[kind].search(text):
            return kind
    last_line = "End" if is_lp else "ENDATA"
    raise InputError(f"{path} has no closing {last_line}: it may have been cut short.")


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            is_gzipped = file.peek(2).startswith(b"\x1f\x8b")
            content = (gzip.GzipFile(fileobj=file) if is_gzipped else file).read(_MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}."
        ) from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} holds more than the {_MOST_BYTES:,} bytes that are read.")
    return content
