"""Writing a file whole or not at all, and reading text however it was saved."""

import codecs
import os
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from globopt.errors import InputError

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MOST_BYTES = 1_000_000
_ODD_SPACE = re.compile(r"[\v\f\xa0\u1680\u2000-\u200a\u202f\u205f\u2800\u3000\u3164]")
_ODD_NEWLINE = re.compile(r"[\x85\u2028\u2029]")
# DOS's end of file, the soft hyphen, and marks of no width: joiners, directions and byte order.
_INVISIBLE = re.compile(
    r"[\x1a\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]"
)


def shipped_folder(name: str) -> Path:
    """In the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    packaged = package / "data" / name
    return packaged if packaged.is_dir() else package.parent / name


def read_text(path: Path, notify: Callable[[str], None]) -> str:
    """A config or a table. `notify` is told if a guess at its code page could matter."""
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {_MOST_BYTES // 10**6} MB for a YAML or CSV file. "
            "Keep only settings or printed figures in it."
        )
    return decoded(content, path, notify)


def decoded(content: bytes, path: Path, notify: Callable[[str], None]) -> str:
    text, guessed = _decode(content)
    if guessed and not re.sub(r"(?m)((^|\s)#|^[*\\]).*", "", plain_spaces(text)).isascii():
        notify(
            f"{path} is not valid UTF-8, and is read as {guessed}. If that is wrong, save it anew."
        )
    return text


def plain_spaces(text: str) -> str:
    """The text as it looks. Web pages and word processors leave characters that do not show."""
    return _INVISIBLE.sub("", _ODD_NEWLINE.sub("\n", _ODD_SPACE.sub(" ", text)))


def write_atomically(path: Path, content: bytes, *, replace: bool = True) -> None:
    """No reader ever sees a part of the file. Without `replace`, the first writer wins."""
    temporary = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not replace:
            with suppress(OSError):  # it is there already, or the file system has no links
                os.link(temporary, path)
        if replace or not path.exists():
            temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def prepare_folder(folder: Path, key: str) -> None:
    """Make sure now that files can be written there later. `key` is the option that names it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".{secrets.token_hex(8)}.tmp"
        probe.touch()
        probe.unlink()
    except (OSError, ValueError) as error:  # the latter for a name that the system cannot encode
        cause = getattr(error, "strerror", error)
        raise InputError(
            f"Cannot write to {folder} ({cause}): set {key} to another folder."
        ) from error


def _decode(content: bytes) -> tuple[str, str | None]:
    """The text with plain newlines, and its code page if that had to be guessed."""
    guessed = None
    encoding = next((name for mark, name in _MARKED.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content.startswith(b"\0") else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        guessed = _guess_code_page(content)
        text = content.decode(guessed, errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n"), guessed


def _guess_code_page(content: bytes) -> str:
    lenient = content.decode("utf-8", errors="replace")
    if 2 * lenient.count("\ufffd") < sum(not character.isascii() for character in lenient):
        return "utf-8-sig"  # with a stray byte
    # A Cyrillic word is a run of high bytes, while accents stand among plain letters.
    return "cp1251" if re.search(rb"[\xc0-\xff]{3}", content) else "cp1252"


def file_name_from(words: str) -> str:
    """A short name that is safe on every file system and in a Markdown link."""
    return re.sub(r"[^A-Za-z0-9_-]+", "_", words)[:60]
