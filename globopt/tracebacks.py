"""An exception from a user's code: one line that says where it arose, or on request all of it."""

import os
import re
import sys
import sysconfig
import traceback
import warnings
from pathlib import Path

# Hydra's switch, which its users know.
_SWITCH = "HYDRA_FULL_ERROR"
_PACKAGE = Path(__file__).parent
_FRAME = re.compile(r'^  File "(?!<)(.+)", line (\d+), in (.+)$', re.MULTILINE)
_PLACE = re.compile(r" \(.+, line \d+, in .+\)")


def described(error: BaseException) -> str:
    """Its type and message, and the line of the user's that it came through last."""
    # A traceback cannot be pickled, so that of a worker process comes as a note.
    texts = [*traceback.format_tb(error.__traceback__), *getattr(error, "__notes__", [])[::-1]]
    frames = [(Path(file), *rest) for text in texts for file, *rest in _FRAME.findall(text)]
    ours = [place for place, (file, *_) in enumerate(frames) if file.is_relative_to(_PACKAGE)]
    own = [frame for frame in frames if is_the_users(frame[0])]
    # A user's installed package is known only as what globopt has called.
    called = frames[ours[-1] + 1 :][:1] if ours and not isinstance(error, SyntaxError) else []
    text = f"{type(error).__name__}: {error}"
    for file, line, function in own[-1:] or called:
        shown = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        text += f" ({shown}, line {line}, in {function})"
    return text


def is_raised_by_the_user(error: BaseException) -> bool:
    """And not by a signal's handler, which runs on top of the user's code."""
    frames = traceback.extract_tb(error.__traceback__)
    files = [frame.filename for frame in frames if not frame.filename.startswith("<")]
    return bool(files) and is_the_users(Path(files[-1]))


def offer_of_more(description: str) -> str:
    """The sentence to follow one that `described` has given a place."""
    has_more = _PLACE.search(description) and not _is_requested()
    return f" Set {_SWITCH}=1 for the whole traceback." if has_more else ""


def print_on_request(error: BaseException) -> None:
    if _is_requested():
        traceback.print_exception(error)


def warn_the_caller(text: str) -> None:
    """The warning points at the line that called globopt, however deep it arose."""
    files = [Path(frame.f_code.co_filename) for frame, _ in traceback.walk_stack(sys._getframe())]
    outermost = max(depth for depth, file in enumerate(files) if file.is_relative_to(_PACKAGE))
    warnings.warn(text, stacklevel=outermost + 2)


def _is_requested() -> bool:
    return os.environ.get(_SWITCH) == "1"


def is_the_users(file: Path) -> bool:
    is_installed = {"site-packages", "dist-packages"}.intersection(file.parts)
    is_known = file.is_relative_to(_PACKAGE) or file.is_relative_to(sysconfig.get_path("stdlib"))
    return not (is_installed or is_known) and file.suffix != ".pyx"  # Cython's paths are relative
