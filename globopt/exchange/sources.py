"""The text files in a folder or an archive, read within limits and never unpacked to disk."""

import bz2
import gzip
import lzma
import os
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO, Any

from globopt.errors import InputError
from globopt.files import decoded, plain_spaces

MOST_FILE_BYTES = 50_000_000
MOST_FILES = 100_000
_MOST_UNPACKED_BYTES = 4_000_000_000
_MOST_SHRINKING = 200  # logs shrink about tenfold
_LONGEST_LINE = _LONGEST_HEADER = 1_000_000
_ARCHIVE = re.compile(r"\.(zip|tar|tgz|tar\.gz|tar\.bz2|tar\.xz)$", re.IGNORECASE)
_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_UNREADABLE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")

# A file's name, its stated size, and how to open it.
_Entry = tuple[str, int, Callable[[], Any]]


@dataclass(frozen=True)
class TextFile:
    name: str
    """Its path within the source."""
    path: Path
    """For messages. In an archive it is no real path."""
    text: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that are not blank, with their numbers."""
        for number, line in enumerate(self.text.split("\n"), start=1):
            if len(line) > _LONGEST_LINE:
                raise self.damaged(f"is over {_LONGEST_LINE:,} characters long", number)
            if line := line.strip():
                yield number, line

    def damaged(self, fault: str, line: int | None = None) -> InputError:
        return self.refused(f"{fault}. Get a whole copy, or leave this data set out", line)

    def refused(self, reason: str, line: int | None = None) -> InputError:
        place = f", line {line:,}," if line else ""
        return InputError(f"{self.path}{place} {reason}.")

    def beside(self, relative: str) -> str:
        """The name of a file that this one refers to."""
        name = posixpath.join(posixpath.dirname(self.name), relative.replace("\\", "/"))
        if _leaves(name) or PureWindowsPath(relative).drive:
            raise self.refused(
                f"names {relative[:80]!r}, which is outside the data set. Correct that path"
            )
        return posixpath.normpath(name)


@dataclass(frozen=True)
class Source:
    """A folder without its archives, or one archive."""

    path: Path

    @property
    def name(self) -> str:
        return _ARCHIVE.sub("", self.path.resolve().name if self.path.is_dir() else self.path.name)

    def files(self, is_wanted: Callable[[str], bool]) -> Iterator[TextFile]:
        if self.path.is_dir():
            yield from self._texts(_in_folder(self.path), is_wanted)
            return
        with self.path.open("rb") as file:
            try:
                yield from self._texts(self._in_archive(file), is_wanted)
            # The last two are zipfile's, for a password and for a name that it cannot decode.
            except (*_UNREADABLE, RuntimeError, UnicodeError) as error:
                raise InputError(
                    f"{self.path} is damaged, locked or no archive. Get a whole copy."
                ) from error

    def _texts(
        self, entries: Iterator[_Entry], is_wanted: Callable[[str], bool]
    ) -> Iterator[TextFile]:
        for count, (name, size, opened) in enumerate(entries, start=1):
            if count > MOST_FILES:
                raise _too_large(self.path, f"holds over {MOST_FILES:,} files")
            if posixpath.basename(name).startswith(".") or not is_wanted(name):
                continue
            path = self.path / name
            if size > MOST_FILE_BYTES:
                raise _too_large(path, f"is over the limit of {MOST_FILE_BYTES // 10**6} MB")
            with opened() as file:
                yield TextFile(name, path, _text_of(file.read(size), path))

    def _in_archive(self, file: IO[bytes]) -> Iterator[_Entry]:
        packed = os.fstat(file.fileno()).st_size
        limit = min(MOST_FILE_BYTES + _MOST_SHRINKING * packed, _MOST_UNPACKED_BYTES)
        too_large = _too_large(self.path, f"unpacks to over {limit // 10**6:,} MB")
        head = file.read(8)
        file.seek(0)
        if head.startswith(b"PK"):
            entries = _in_zip(file)
        else:
            unpack = next((way for mark, way in _UNPACKERS.items() if head.startswith(mark)), None)
            entries = _in_tar(_Limited(unpack(file) if unpack else file, limit, too_large))
        stated = 0
        for name, size, opened in entries:
            if (stated := stated + size) > limit:
                raise too_large
            if _leaves(name := name.replace("\\", "/")):
                raise InputError(
                    f"{self.path} holds {name[:80]!r}, a path that leaves it. Pack the data anew."
                )
            yield posixpath.normpath(name), size, opened


def sources_at(path: Path) -> list[Source]:
    if path.is_dir():
        archives = (name for name, _, _ in _in_folder(path) if _ARCHIVE.search(name))
        return [Source(path), *(Source(path / name) for name in archives)]
    if not path.exists():
        raise InputError(f"There is no folder or archive {path}.")
    if not (path.is_file() and _ARCHIVE.search(path.name)):
        raise InputError(f"{path} is no folder, .tgz or .zip: give the folder that holds the data.")
    return [Source(path)]


class _Limited:
    """tarfile reads a header of any stated length, so the stream itself has to end."""

    def __init__(self, stream: IO[bytes], limit: int, too_large: InputError) -> None:
        self._stream, self._left, self._too_large = stream, limit, too_large
        self.before_next_file = _LONGEST_HEADER

    def read(self, size: int) -> bytes:
        content = self._stream.read(size)
        self._left -= len(content)
        self.before_next_file -= len(content)
        if self._left < 0:
            raise self._too_large
        if self.before_next_file < 0:
            raise tarfile.ReadError
        return content


def _in_folder(folder: Path) -> Iterator[_Entry]:
    count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        if (count := count + len(names) + 1) > MOST_FILES:
            raise _too_large(folder, f"holds over {MOST_FILES:,} files")
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if path.is_file():
                name = path.relative_to(folder).as_posix()
                yield name, path.stat().st_size, partial(_open_within, folder, path)


def _open_within(folder: Path, path: Path) -> IO[bytes]:
    if not path.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{path} is a link that leaves the folder. Put the file itself there.")
    return path.open("rb")


def _in_zip(file: IO[bytes]) -> Iterator[_Entry]:
    with zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            # zipfile unpacks by the other methods without regard to the stated size.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{file.name} is packed by an unusual method: unpack it first.")
            if not member.is_dir():
                yield member.filename, member.file_size, partial(archive.open, member)


def _in_tar(stream: Any) -> Iterator[_Entry]:
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            stream.before_next_file = member.size + _LONGEST_HEADER
            # A folder or a link counts towards the limits, under a name that nobody wants.
            name = member.name if member.isfile() else f"{member.name}/.other"
            yield name, member.size, partial(archive.extractfile, member)
    while stream.read(1 << 20):  # the checksum is at the end
        pass


def _text_of(content: bytes, path: Path) -> str:
    def text(part: bytes) -> str:
        # Only a name or a comment can have letters of a code page.
        return decoded(part, path, lambda guessed: None)

    if _CONTROL.search(text(content[:4096])):
        raise InputError(f"{path} is not text. Get a whole copy, or leave this data set out.")
    whole = text(content)
    return whole.rstrip("\x1a") if whole.isascii() else plain_spaces(whole)


def _leaves(name: str) -> bool:
    return name.startswith("/") or posixpath.normpath(name).split("/")[0] == ".."


def _too_large(path: Path, fault: str) -> InputError:
    return InputError(f"{path} {fault}. Import less at once, or log only improvements.")
